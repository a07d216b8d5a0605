/* What statements make of fields, terms and ends. Nothing here is solved. */
#include "problem/bound.h"
#include "support.h"

#define SEALED "left: no flux\nright: no flux\n"
#define PAIR                                                                                       \
    "n_t = (D*n_x - chi*n*c_x)_x\nc_t = c_xx + n - c\ninitial n = 1 + x\ninitial c = 1\n"          \
    "D = 0.2\nchi = 3\n" SEALED
#define ONE(equation) equation "\ninitial = 1\n" SEALED

static struct model *timed(const char *statements)
{
    return model_of(NULL, "time = 1\n%s", statements);
}

static void add_formula(struct text *out, const struct model *model, const char *label, expr_id id)
{
    text_add(out, label);
    model_print(out, model, id);
}

/* "u: FACTOR | RIGHT | LEFT END | RIGHT END; " for each field, with = before a value. */
static char *describe(const struct model *model)
{
    struct text text = {0};
    for (int k = 0; k < model->equation.field_count; k++) {
        const struct field *field = &model->equation.fields[k];
        text_add(&text, field->name);
        add_formula(&text, model, ": ", field->factor);
        add_formula(&text, model, " | ", field->right);
        for (const struct end *end = field->ends; end < field->ends + 2; end++)
            if (end->kind != END_NONE)
                add_formula(&text, model, end->kind == END_VALUE ? " | =" : " | ", end->formula);
        text_add(&text, "; ");
    }
    return text_take(&text);
}

/* Takes the model over. What it shows must read back as the same. */
static void assert_means(struct model *model, const char *part)
{
    char *meaning = describe(model), *shown = model_text(model, MODEL_TEXT_ALL, NULL);
    struct model *again = model_of(NULL, "%s", shown);
    char *second = describe(again);
    assert_contains(meaning, part);
    assert_string_equal(second, meaning);
    free(second);
    free(shown);
    free(meaning);
    model_release(again);
    model_release(model);
}

TEST(equations_mean_what_they_say)
{
    static const char *const cases[][2] = {
        {PAIR, "n: 1 | (D*n_x - chi*n*c_x)_x | D*n_x - chi*n*c_x | D*n_x - chi*n*c_x; "
               "c: 1 | c_xx + n - c | c_x | c_x; "},
        {ONE("k = 2\nk*(1 + T)*T_t = T_xx"), "T: k*(1 + T) | T_xx |"},
        {ONE("u_t + (u^2/2)_x = 3*u_xx"), "3*u_xx - (u^2/2)_x | -1*(u^2/2) + 3*u_x |"},
        {PAIR "c_t = E*c_xx + n\nE = 0", "c: 1 | E*c_xx + n |"},
        {ONE("2*u_xx = u_t"), "u: 1 | 2*u_xx |"},
        {ONE("u_t = (u^2)_xx"), "| (2*u*u_x)_x |"},
        {ONE("u_t = u_xx + (x^2)_x + (u)_x"), "| u_xx + 2*x + u_x |"},
        {ONE("u_t = u_xx + (x < 0.5)_x"), "| u_xx + (x < 0.5)_x |"},
        {ONE("u_t = div(grad(u))"), "| u_xx |"},
        {ONE("u_t = -(J)_x\nJ = -D*u_x\nD = 1 + u") "left: J = t", "| -(1 + u)*u_x - t |"},
        {ONE("c_t = c_xx - u*c_x\nu = 2"), "c: 1 | c_xx - u*c_x |"},
        {ONE("h_t = (h^3*h_x)_x\nh = 0.1") "left: h = 1", "h: 1 | (h^3*h_x)_x | =1 |"},
        {"c_t + 2*s_t = c_xx\n4*s_t = c\ninitial c = 1\ninitial s = 0\n" SEALED,
         "c: 1 | c_xx - 2*(c/4) | c_x | c_x; s: 4 | c; "},
        {"u_t = laplacian(u)\ngeometry = sphere\ninitial = 1\nright: u = 1", "(u) | u_x | =1; "},
        {ONE("u_t = div(u*u_x)\ngeometry = cylinder") "left: -u*u_x = 0", "div(u*u_x) | u_x |"},
        {ONE("u_t = laplacian(u)\ngeometry = cylinder\ndomain = 1, 2") "left: u = 1", "| =1 |"},
        {"u_t = u_xx\ninitial = 1\nends = periodic", "u: 1 | u_xx; "},
        {ONE("dT/dt = d2T/dx2 + d/dx(T*dT/dx)") "left: dT/dx = 1", "T_xx + (T*T_x)_x | T_x - 1 |"},
        {"∂u/∂t = ∂²u/∂x² - u(x,t) + max(x,t)\nu(x,0) = 1\n" SEALED, "| u_xx - u + max(x, t) |"},
        {ONE("diff(u,t) = diff(u,x,2) + diff(u*diff(u,x),x)"), "| u_xx + (u*u_x)_x |"},
        {ONE("u_t = u_xx + dT/dx\ndT = 1\ndx = 2"), "| u_xx + dT/dx |"},
        {ONE("dose_t = dose_xx - dose/dt\ndt = 2"), "| dose_xx - dose/dt |"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_means(timed(cases[i][0]), cases[i][1]);
}

TEST(a_later_condition_replaces_its_fields_only)
{
    static const char *const cases[][2] = {
        {"left: c = 1", "| D*n_x - chi*n*c_x | D*n_x - chi*n*c_x; c: 1 | c_xx + n - c | =1 | c_x"},
        {"left: c = 1\nleft: n = 2\nleft: c = 3",
         "| =2 | D*n_x - chi*n*c_x; c: 1 | c_xx + n - c | =3"},
        {"left: c = 1\nleft: c = none", "n - c | c_x | c_x"},
        {"left: c = unheard\nleft: 2*c - 1 = 0", "n - c | =0.5 |"},
        {"right: n = -c_x + n_x", "n - c | c_x | n - (-c_x + n_x)"},
        {"left: none\nexact n = x^2\nexact c = x^3\nleft: c_x = exact",
         "| =x^2 | D*n_x - chi*n*c_x; c: 1 | c_xx + n - c | c_x - 3*x^2 |"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_means(model_of(NULL, "time = 1\n" PAIR "%s", cases[i][0]), cases[i][1]);
}

TEST(equal_terms_are_one_and_unused_ones_none)
{
    struct model *model = timed("u_t = laplacian(u^2) + v_xx\nv_t = (v_x)_x\nJ = (u^3)_x\n"
                                "initial u = 1\ninitial v = 1\n" SEALED);
    assert_int_equal(model->equation.term_count, 2);
    model_release(model);
}

TEST(what_cannot_be_solved_is_refused_with_a_remedy)
{
    static const char *const cases[][2] = {
        {ONE("u_t + u_x = 0"), "transport with no diffusion"},
        {PAIR "w_t = (w*c_x)_x", "transport with no diffusion"},
        {ONE("u_t = u_xxx"), "third and higher"},
        {ONE("u_t = (u_xx)_xx"), "third and higher"},
        {"u_tt = u_xx", "second derivative in time"},
        {ONE("u_tt + u_t = u_xx"), "second derivative in time"},
        {ONE("u_t = u_xx + u_xxt"), "both x and t"},
        {PAIR "0 = v_xx + n", "no time derivative"},
        {PAIR "v_xx = -n", "no time derivative"},
        {ONE("u_t = u_xx - integral(u)"), "an integral in an equation"},
        {ONE("u_t = ((x < 0.5)*u)_xx"), "a jump twice"},
        {ONE("u_t^2 = u_xx"), "multiplied by a factor"},
        {ONE("(x - 0.5)*u_t = u_xx"), "negative at x = 0, t = 0"},
        {ONE("x*u_t = u_xx"), "zero at x = 0, t = 0"},
        {ONE("u_t = ((1 - 2*x*u)*u_x)_x"), "negative at x = 1, t = 0"},
        {ONE("u_t = u_xx\ngeometry = sphere"), "no equation uses this geometry"},
        {ONE("u_t = laplacian(u)\ngeometry = sphere\ndomain = -1, 1"), "domain = 0, 1"},
        {ONE("u_t = laplacian(u)\ngeometry = sphere") "left: u = 0", "the centre"},
        {ONE("u_t = laplacian(u)\ngeometry = sphere") "left: u_x = 1", "the centre"},
        {ONE("u_t = u_xx\nends = periodic"), "the ends are periodic"},
        {PAIR "w_t = n\ninitial w = 0\nleft: w = 0", "takes no end conditions"},
        {PAIR "D = 0", "is zero"},
        {PAIR "w_t = n", "as in initial w ="},
        {PAIR "w_t = 1\nc_t = c_xx + w", "initial w ="},
        {PAIR "left: none\nleft: n = 1", "c has no left boundary condition"},
        {PAIR "initial = 1", "as in initial n = 1"},
        {PAIR "initial q = 1", "no field 'q'"},
        {PAIR "initial c = none", "c has no initial"},
        {PAIR "left: n = c", "may use x, t"},
        {PAIR "left: n_x*c_x = 1", "linear in n_x"},
        {PAIR "left: n_t = n_x", "belongs in an equation"},
        {PAIR "c = 2", "initial c ="},
        {PAIR "k = n\ninitial c = k", "'k' cannot be used here"},
        {PAIR "observed = w", "no field or measure 'w'"},
        {PAIR "rule = shrap", "auto, paper or sharp"},
        {PAIR "n(0,t) = 1", "write left: n = 1"},
        {PAIR "-D*dn/dx(1, t) = n(1, t)", "write right: -D*n_x = n"},
        {ONE("u_t = u_xx + 2/x*u_x"), "write geometry = sphere and u_t = laplacian(u)\n"},
        {ONE("u_t = (x^2*u_x)_x/x^2"), "write geometry = sphere and u_t = laplacian(u)\n"},
        {ONE("x*u_t = (x*u*u_x)_x"), "geometry = cylinder and u_t = div(u*u_x)\n"},
        {ONE("u_t = 3*(u_xx + u_x/x) - u"), "cylinder and u_t = 3*laplacian(u) - u\n"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model_error error;
        char *statements = string_format("time = 1\n%s", cases[i][0]);
        require(!try_model(NULL, statements, &error), "'%s' was accepted", statements);
        assert_contains(error.error.text, cases[i][1]);
        free(statements);
    }
}

TEST(doubtful_statements_get_a_warning)
{
    static const char *const cases[][2] = {
        {ONE("u_t = u_xx - u_x"), "drift term"},
        {"u_t = u_xx + 2/x*u_x\ninitial = 0\n" ZERO_ENDS, "geometry = sphere"},
        {PAIR "scheme = backward", "central is used"},
        {PAIR "exact c = 1", "n has no exact solution"},
        {PAIR "left: c = 2", "initial c is 1 there"},
        {PAIR "left: c = 1\nleft: no flux", "state it last"},
        {PAIR "geometry = 2", "is written like"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model *model = timed(cases[i][0]);
        require(has_note(&model->warnings, cases[i][1]), "no warning '%s'", cases[i][1]);
        assert_int_equal(model->scheme, SCHEME_CENTRAL);
        model_release(model);
    }
}

TEST(no_new_word_is_reserved)
{
    static const char *const names[] = {"rule", "geometry", "ends", "observed", "k_t",  "x_t",
                                        "div",  "pow",      "sign", "floor",    "u_tt", "v_xx"};
    static const char *const definitions[] = {"= 2", "~ uniform(1, 3)", "= sphere\nsphere = 2"};
    for (int i = 0; i < COUNT_OF(names) * COUNT_OF(definitions); i++) {
        const char *name = names[i % COUNT_OF(names)];
        struct model *model = model_of("heat-robin", "u_t = %s*u_xx\n%s %s\nD ~ none", name, name,
                                       definitions[i / COUNT_OF(names)]);
        double symbols[SYMBOL_COUNT];
        model_symbols(&model->theta, symbols);
        assert_near(expr_value(&model->equation.pool, model->semilinear.diffusion, symbols), 2, 0);
        assert_int_equal(model->equation.field_count, 1);
        assert_means(model, "*u_xx");
    }
    struct model *both = model_of("fisher", "u_t = u_xx + r*rule\nrule = 2\nrule = sharp");
    assert_int_equal(both->rule, RULE_SHARP);
    assert_means(both, "r*rule");
}

TEST(a_problem_changes_its_kind_a_line_at_a_time)
{
    static const char *const lines[] = {
        "initial w = 0",     "left: w_x = 0",   "right: w = 1",
        "w_t = w_xx + u",    "w_t = u - w",     "u_t = D*laplacian(u) - w",
        "geometry = sphere", "geometry = none", "ends = periodic"};
    struct model *model = model_of("heat-robin", "%s", "");
    for (int i = 0; i < COUNT_OF(lines); i++) {
        struct model_error error;
        struct model *next = model_with(model, lines[i], &error);
        require(next, "%s: %s", lines[i], error.error.text);
        assert_means(model, "u: 1");
        model = next;
    }
    assert_true(has_note(&model->warnings, "the ends are periodic"));
    assert_means(model, "u: 1 | D*u_xx - w; w: 1 | u - w; ");
}

TEST(the_rule_follows_the_class_and_sets_the_bound)
{
    static const struct {
        const char *statements;
        enum rule rule;
        double constant; /* b sigma / (B sqrt(m)), or b sigma / (B m) by the paper's rule */
    } cases[] = {{ONE("2*T_t = (3*T_x)_x"), RULE_PAPER, 0.3989423},
                 {ONE("u_t = (u*u_x)_x\nrule = paper"), RULE_PAPER, 0.3989423},
                 {ONE("u_t = (u*u_x)_x"), RULE_SHARP, 0.3989423},
                 {PAIR "noise = logistic", RULE_SHARP, 0.5235988},
                 {ONE("u_t = u_xx\nrule = sharp\nnoise = student(5)"), RULE_SHARP, 0.5590170}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model *model = timed(cases[i].statements);
        const double m = model->observations.count;
        assert_int_equal(model->rule, cases[i].rule);
        assert_near(0.05 / model_bound_by(model, model->rule, 1) /
                        (cases[i].rule == RULE_SHARP ? sqrt(m) : m),
                    cases[i].constant, 1e-7);
        model_release(model);
    }
    struct model *model = timed(ONE("u_t = u_xx\nrule = sharp\nobserve = 0.2, 0.7, 0.2, 0.2"));
    assert_near(model_error_norm(model, &model->theta, (double[]){-1, 3}), sqrt(3), 1e-15);
    model->rule = RULE_PAPER;
    assert_near(model_error_norm(model, &model->theta, (double[]){1, -3}), 3, 0);
    model_release(model);
}

TEST(synthetic_data_observe_each_field)
{
    struct model *model = timed(PAIR "time = 2, 1\nobserve = 0.7, 0.2\nobserved = c, n");
    const struct observations *observations = &model->observations;
    assert_memory_equal(observations->quantity, ((int[]){0, 0, 1, 1, 0, 0, 1, 1}), 8 * sizeof(int));
    assert_memory_equal(observations->point, ((int[]){7, 6, 5, 4, 3, 2, 1, 0}), 8 * sizeof(int));
    model_release(model);
}

TEST(an_exact_solution_is_checked_in_any_form)
{
    static const struct {
        const char *statements;
        enum exact_state verdict;
    } cases[] = {
        {"2*u_t = v_xx + u_xx\nv_t = u\nexact u = exp(-t)*x\nexact v = -exp(-t)*x", EXACT_WRONG},
        {"2*u_t = u_xx + 2*v\nv_t = u\nexact u = exp(-t)*x\nexact v = -exp(-t)*x", EXACT_FITS},
        {"u_t = laplacian(u)\ngeometry = cylinder\nexact = exp(-4*t)*besselj0(2*x)", EXACT_FITS},
        {"u_t = laplacian(u)\ngeometry = sphere\nexact = exp(-4*t)*besselj0(2*x)", EXACT_WRONG},
        {"u_t = u_xx\nends = periodic\nexact = exp(-t)*sin(x)\ndomain = 0, 2*pi", EXACT_FITS},
        {"u_t = u_xx\nends = periodic\nexact = exp(-t)*sin(x)\ndomain = 0, pi", EXACT_WRONG},
        {"u_t = (u^2*u_x)_x\ndomain = 0, 6\n" SEALED
         "exact = sqrt(max(0, 1 - x^2/(4*sqrt(t + 1))))/(t + 1)^(1/4)",
         EXACT_FITS},
        {"u_t = (if(x < 0.5, 1, 0.1)*u_x)_x\nexact = max(x, 10*x - 4.5)", EXACT_FITS},
        {"u_t = (if(x < 0.5, 1, 0.1)*u_x)_x\nexact = x", EXACT_WRONG},
        {"u_t = u_xx\nexact = abs(x - 0.3)", EXACT_WRONG}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model *model = timed(cases[i].statements);
        require(model->exact == cases[i].verdict, "%s is misjudged", cases[i].statements);
        model_release(model);
    }
}

static struct model *with_data(const char *rows, const char *statements, struct model_error *error)
{
    char *all = string_format("%s\ndata = %s", statements, temporary_file(rows, strlen(rows)));
    struct model *model = try_model(NULL, all, error);
    free(all);
    return model;
}

TEST(a_column_is_found_by_its_fields_name)
{
    static const struct {
        const char *rows, *statements;
        int field;
    } cases[] = {{"T,t,x\n7,2,0.5\n", ONE("T_t = T_xx"), 0},
                 {"x,T (°C),time\n0.5,7,2\n", ONE("T_t = T_xx"), 0},
                 {"x,T (h),value\n0.5,2,7\n", ONE("T_t = T_xx"), 0},
                 {"x,t,c\n0.5,0,1\n0.5,2,7\n", PAIR "initial c = data", 1},
                 {"x,t,C (mM)\n0.5,2,7\n", PAIR, 1},
                 {"x,t,value\n0.5,2,7\n", PAIR, 0},
                 {"x,t,n,c\n0.5,2,3,7\n", PAIR "columns = x, t, c", 1},
                 {"2,7,0.5\n", PAIR "columns = t, c, x", 1}};
    struct model_error error;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model *model = with_data(cases[i].rows, cases[i].statements, &error);
        require(model, "%s: %s", cases[i].rows, error.error.text);
        assert_int_equal(model->observations.count, 1);
        assert_int_equal(model->observations.quantity[0], cases[i].field);
        assert_true(model->observations.values[0] == 7 && model_end_time(model) == 2);
        assert_int_equal(model->warnings.count, strstr(cases[i].rows, "t,value") != NULL);
        model_release(model);
    }
    struct model *both = with_data("x,t,n,c\n0.5,2,3,7\n", PAIR, &error);
    assert_true(both->quantities[0].count == 1 && both->quantities[1].count == 1);
    model_release(both);
    assert_null(with_data("x,t,c\n0.5,0,1\n0.5,2,7\n", PAIR "initial n = data", &error));
    assert_contains(error.error.text, "no column for n");
}

RUN_TESTS(T(equations_mean_what_they_say), T(a_later_condition_replaces_its_fields_only),
          T(equal_terms_are_one_and_unused_ones_none),
          T(what_cannot_be_solved_is_refused_with_a_remedy), T(doubtful_statements_get_a_warning),
          T(no_new_word_is_reserved), T(a_problem_changes_its_kind_a_line_at_a_time),
          T(the_rule_follows_the_class_and_sets_the_bound), T(synthetic_data_observe_each_field),
          T(an_exact_solution_is_checked_in_any_form), T(a_column_is_found_by_its_fields_name))
