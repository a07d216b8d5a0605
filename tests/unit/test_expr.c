#include "support.h"

#include "expr/machine.h"
#include "expr/parse.h"

struct names {
    struct expr_scope scope;
    struct expr_pool pool;
    struct error error;
};

static const char *const symbol_names[SYMBOL_COUNT] = {"x", "t", "u",
                                                       "u_x", [SYMBOL_PARAMETER] = "k"};

static expr_id resolve(struct expr_scope *scope, const char *name, struct error *error)
{
    for (int symbol = 0; symbol <= SYMBOL_PARAMETER; symbol++)
        if (symbol_names[symbol] && string_is(name, symbol_names[symbol]))
            return expr_symbol(&((struct names *)scope)->pool, symbol);
    error_set(error, "unknown");
    return EXPR_NONE;
}

static expr_id parse(struct names *names, const char *text)
{
    names->scope.resolve = resolve;
    struct expr_parser parser = {.pool = &names->pool, .scope = &names->scope, .at = text};
    const expr_id id = expr_parse(&parser);
    names->error = parser.error;
    return id;
}

TEST(operators_bind_as_in_mathematics)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"-x^2", -9},
                 {"2^3^2", 512},
                 {"2**3", 8},
                 {"2^-1", 0.5},
                 {"1 - 2 - 3", -4},
                 {"8/4/2", 1},
                 {"1 + 2*x", 7},
                 {"-2*-x", 6},
                 {"x > 2", 1},
                 {"x <= 2", 0},
                 {"1 + (x == 3) + (x != 3)", 2},
                 {"if(x < 2, log(-1), 5)", 5},
                 {"min(x, 2) + max(x, 4)", 6},
                 {"log(exp(2))", 2},
                 {"cos(pi)", -1},
                 {"sech(0) + erf(x) + erfc(x)", 2},
                 {"pow(2, x) + log10(1000)", 11},
                 {"heaviside(x) + 4*heaviside(x - 3) + 8*heaviside(-x)", 3},
                 {"sign(x) + 2*sign(x - 3) + 4*sign(-x)", -3},
                 {"floor(x/2) + floor(-x/2)", -1},
                 {"mod(7, x) + 10*mod(-7, x)", 21},
                 {"besselj0(x)", -0.26005195490193345},
                 {"besselj1(x)", 0.33905895852593648},
                 {".5e1 + 1.", 6}};
    struct names names = {0};
    const double symbols[SYMBOL_COUNT] = {3};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const expr_id id = parse(&names, cases[i].text);
        require(id != EXPR_NONE, "%s: %s", cases[i].text, names.error.text);
        assert_near(expr_value(&names.pool, id, symbols), cases[i].value, 1e-14);
    }
    expr_pool_free(&names.pool);
}

TEST(mistakes_name_their_remedy)
{
    static const char *const cases[][2] = {{"2u", "2*u"},
                                           {"0x10", "operator is missing"},
                                           {"(1 + u", "expected ')'"},
                                           {"1 +", "line ends"},
                                           {"sqr(u)", "'sqrt'"},
                                           {"ln(u)", "'log'"},
                                           {"k(1 - u)", "k*("},
                                           {"min(u)", "2 arguments"},
                                           {"sin u", "sin(...)"},
                                           {"0 < x < 1", "do not chain"},
                                           {"1e999", "too large"}};
    struct names names = {0};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(parse(&names, cases[i][0]), EXPR_NONE);
        assert_contains(names.error.text, cases[i][1]);
    }
    char deep[2 * LIMIT_TOKENS + 8] = {0};
    memset(deep, '(', sizeof deep - 1);
    assert_int_equal(parse(&names, deep), EXPR_NONE);
    assert_contains(names.error.text, "nested deeper");
    for (size_t i = 0; i + 1 < sizeof deep; i++)
        deep[i] = i % 2 ? '+' : 'u';
    assert_int_equal(parse(&names, deep), EXPR_NONE);
    assert_contains(names.error.text, "longer than the limit");
    expr_pool_free(&names.pool);
}

static const struct profile zigzag = {5, (double[]){-2, -0.3, 0.4, 1.1, 2.5},
                                      (double[]){1, -1, 2, 0.5, 3}, "zigzag", false};

static expr_id random_expression(struct expr_pool *pool, const gsl_rng *rng, int depth)
{
    static const int leaves[] = {SYMBOL_X, SYMBOL_T, SYMBOL_U, SYMBOL_U, SYMBOL_PARAMETER};
    if (depth == 0) {
        const int leaf = (int)gsl_rng_uniform_int(rng, COUNT_OF(leaves) + 1);
        return leaf < COUNT_OF(leaves) ? expr_symbol(pool, leaves[leaf])
                                       : expr_number(pool, (double)gsl_rng_uniform_int(rng, 4));
    }
    const bool binary = gsl_rng_uniform(rng) < 0.5;
    const enum expr_op op = binary ? OP_ADD + gsl_rng_uniform_int(rng, OP_COUNT - OP_ADD)
                                   : OP_EXP + gsl_rng_uniform_int(rng, OP_ADD - OP_EXP);
    expr_id operand[3] = {EXPR_NONE, EXPR_NONE, EXPR_NONE};
    for (int i = 0; i < expr_arity(op); i++)
        operand[i] =
            random_expression(pool, rng, (int)gsl_rng_uniform_int(rng, (unsigned long)depth));
    if (op == OP_PROFILE || op == OP_PROFILE_SLOPE) {
        const expr_id use = expr_profile(pool, &zigzag, SYMBOL_X);
        operand[0] = pool->nodes[use].operand[0];
    }
    if (op == OP_BESSEL)
        operand[0] = expr_number(pool, (double)gsl_rng_uniform_int(rng, 3));
    return expr_make(pool, op, operand[0], operand[1], operand[2]);
}

static double difference(const struct expr_pool *pool, expr_id id, double *symbols, double step)
{
    const double u = symbols[SYMBOL_U];
    symbols[SYMBOL_U] = u + step;
    const double above = expr_value(pool, id, symbols);
    symbols[SYMBOL_U] = u - step;
    const double below = expr_value(pool, id, symbols);
    symbols[SYMBOL_U] = u;
    return (above - below) / (2 * step);
}

TEST(derivatives_match_differences)
{
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    int checked = 0;
    for (int trial = 0; trial < 20000; trial++) {
        struct expr_pool pool = {0};
        double symbols[SYMBOL_COUNT];
        for (int i = 0; i < SYMBOL_COUNT; i++)
            symbols[i] = 0.2 + 1.5 * gsl_rng_uniform(rng);
        const expr_id id = random_expression(&pool, rng, 4),
                      slope = expr_derive(&pool, id, SYMBOL_U);
        const double coarse = difference(&pool, id, symbols, 1e-4),
                     fine = difference(&pool, id, symbols, 1e-5),
                     derived = expr_value(&pool, slope, symbols);
        /* Only where the differences themselves have converged, and the chain rule meets no
         * infinity. */
        if (fabs(coarse - fine) < 1e-6 * fabs(fine) && fabs(expr_value(&pool, id, symbols)) < 1e3 &&
            isfinite(derived)) {
            assert_near(derived, fine, 1e-6 * fabs(fine) + 1e-7);
            checked++;
        }
        expr_pool_free(&pool);
    }
    assert_true(checked > 1500);
    gsl_rng_free(rng);
}

enum { LENGTH = 301 };

static void check_machine(const struct expr_pool *pool, expr_id id, enum isa isa, const double *x,
                          const double *u, double slack)
{
    double *out = vector_new(LENGTH);
    double symbols[SYMBOL_COUNT] = {[SYMBOL_T] = 0.7, [SYMBOL_PARAMETER] = 1.3};
    struct machine *machine = machine_new_on_mesh(pool, id, SYMBOL_BIT(SYMBOL_U), isa, x, LENGTH);
    machine_bind(machine, symbols + SYMBOL_PARAMETER);
    machine_run(machine, &(struct machine_input){{[SYMBOL_U] = u}, {[SYMBOL_T] = 0.7}}, LENGTH,
                out);
    for (int i = 0; i < LENGTH; i++) {
        symbols[SYMBOL_X] = x[i];
        symbols[SYMBOL_U] = u[i];
        const double expected = expr_value(pool, id, symbols);
        require(out[i] == expected || (isnan(out[i]) && isnan(expected)) ||
                    fabs(out[i] - expected) <= slack * fabs(expected),
                "%.17g is not %.17g at u = %g", out[i], expected, u[i]);
    }
    machine_free(machine);
    vector_free(out);
}

TEST(arrays_agree_with_scalars_on_every_instruction_set)
{
    gsl_rng *rng = random_stream(2, RANDOM_NOISE, 0);
    double *x = vector_new(LENGTH), *u = vector_new(LENGTH);
    for (int i = 0; i < LENGTH; i++) {
        x[i] = 0.1 + gsl_rng_uniform(rng);
        u[i] = 3 * gsl_rng_uniform(rng) - 1;
    }
    for (int trial = 0; trial < 300; trial++) {
        struct expr_pool pool = {0};
        const expr_id id = random_expression(&pool, rng, 3);
        for (enum isa isa = ISA_PORTABLE; isa <= isa_best(); isa++)
            check_machine(&pool, id, isa, x, u, 1e-10);
        expr_pool_free(&pool);
    }
    vector_free(x);
    vector_free(u);
    gsl_rng_free(rng);
}

TEST(vector_exp_and_tanh_are_exact_to_rounding)
{
    static const double edges[] = {0, 1e-300, 709.7, 710, -745, -800, INFINITY, -INFINITY, NAN};
    struct names names = {0};
    double *u = vector_new(LENGTH);
    for (int i = 0; i < LENGTH; i++)
        u[i] = i < COUNT_OF(edges) ? edges[i] : (i % 2 ? 1 : -1) * pow(10, -8 + 10.8 * i / LENGTH);
    const expr_id ids[] = {parse(&names, "exp(u)"), parse(&names, "tanh(u)")};
    for (enum isa isa = ISA_PORTABLE; isa <= isa_best(); isa++)
        for (int i = 0; i < COUNT_OF(ids); i++)
            check_machine(&names.pool, ids[i], isa, u, u, 1e-15);
    vector_free(u);
    expr_pool_free(&names.pool);
}

TEST(vector_powers_lose_only_a_few_digits)
{
    static const double edges[] = {0, 1, -2, 1e-310, 1e-300, 1e300, INFINITY, -INFINITY, NAN};
    struct names names = {0};
    double *u = vector_new(LENGTH);
    for (int i = 0; i < LENGTH; i++)
        u[i] = i < COUNT_OF(edges) ? edges[i] : pow(10, -20 + 40.0 * i / LENGTH);
    const expr_id ids[] = {parse(&names, "u^0.69"), parse(&names, "u^-3"), parse(&names, "u^u"),
                           parse(&names, "1.5^u")};
    for (enum isa isa = ISA_PORTABLE; isa <= isa_best(); isa++)
        for (int i = 0; i < COUNT_OF(ids); i++)
            check_machine(&names.pool, ids[i], isa, u, u, 2e-14);
    vector_free(u);
    expr_pool_free(&names.pool);
}

TEST(the_innermost_undefined_term_is_blamed)
{
    struct names names = {0};
    const double symbols[SYMBOL_COUNT] = {[SYMBOL_U] = -1, [SYMBOL_PARAMETER] = 2};
    const expr_id id = parse(&names, "1 + k*sqrt(u - (x - 1)^2) + if(u > 0, log(u), 0)");
    struct text text = {0};
    expr_print(&text, &names.pool, expr_culprit(&names.pool, id, symbols), symbol_names);
    assert_string_equal(text.data, "sqrt(u - (x - 1)^2)");
    text_free(&text);
    expr_pool_free(&names.pool);
}

RUN_TESTS(T(operators_bind_as_in_mathematics), T(mistakes_name_their_remedy),
          T(derivatives_match_differences), T(arrays_agree_with_scalars_on_every_instruction_set),
          T(vector_exp_and_tanh_are_exact_to_rounding), T(vector_powers_lose_only_a_few_digits),
          T(the_innermost_undefined_term_is_blamed))
