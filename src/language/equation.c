/* The equation and its conditions, split into the parts that the solver needs. */
#include "base/memory.h"
#include "expr/parse.h"
#include "language/builder.h"

#include <math.h>
#include <string.h>

static const symbol_set place_and_time = SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T);

static bool check_diffusion(struct builder *builder, const struct statement *statement)
{
    struct model *model = builder->model;
    struct equation *equation = &model->equation;
    const expr_id coefficient =
        expr_derive(&equation->pool, equation->fields[0].right, SYMBOL_TERM);
    const char *term = strstr(statement->value, "u_xx");
    double symbols[SYMBOL_COUNT];
    model_symbols(&model->theta, symbols);
    const double value = expr_value(&equation->pool, coefficient, symbols);
    struct text diffusion = {0};
    model_print(&diffusion, model, coefficient);
    bool good = true;
    if (!term)
        good = BUILDER_FAIL(builder, statement, statement->value,
                            "the equation has no u_xx term, so its diffusion coefficient D is "
                            "zero; add D*u_xx with D above 0");
    else if (equation->pool.nodes[coefficient].uses & SYMBOL_VARIABLES)
        good = BUILDER_FAIL(builder, statement, term,
                            "the coefficient of u_xx is %s, but it may use parameters only, not u, "
                            "u_x, x or t; write D*u_xx with a constant D",
                            diffusion.data);
    else if (!(value > 0 && isfinite(value)))
        good = BUILDER_FAIL(
            builder, statement, term,
            "the coefficient of u_xx, %s, is %s; diffusion must be positive, so make it above 0",
            diffusion.data,
            value == 0  ? "zero"
            : value < 0 ? "negative"
                        : "not finite");
    text_free(&diffusion);
    return good;
}

static bool read_equation(struct builder *builder)
{
    struct equation *equation = &builder->model->equation;
    struct expr_pool *pool = &equation->pool;
    const struct statement *statement = builder_setting(builder, SETTING_EQUATION);
    if (!statement)
        return error_set(&builder->error->error, "the problem has no equation; add one, as in %s",
                         settings[SETTING_EQUATION].example);
    const expr_id whole =
        formula_read(builder, statement, statement->value,
                     (struct formula_rules){place_and_time | SYMBOL_BIT(SYMBOL_U) |
                                                SYMBOL_BIT(SYMBOL_UX) | SYMBOL_BIT(SYMBOL_TERM),
                                            false});
    if (whole == EXPR_NONE)
        return false;
    if (expr_degree(pool, whole, SYMBOL_TERM) > 1)
        return BUILDER_FAIL(builder, statement, strstr(statement->value, "u_xx"),
                            "the equation must be linear in u_xx; write it as D*u_xx plus terms in "
                            "u, u_x, x and t");
    equation->field_count = equation->term_count = 1;
    equation->terms[0].flux = expr_symbol(pool, SYMBOL_UX);
    equation->fields[0] = (struct field){
        .name = "u", .factor = expr_number(pool, 1), .right = whole, .diffuses = true};
    return check_diffusion(builder, statement);
}

static bool missing(struct builder *builder, const char *what, enum setting_id id)
{
    return error_set(
        &builder->error->error,
        "the problem has no %s and no exact solution to take it from; add one, as in %s", what,
        settings[id].example);
}

static bool read_initial(struct builder *builder)
{
    struct equation *equation = &builder->model->equation;
    const struct statement *statement = builder_setting(builder, SETTING_INITIAL);
    equation->fields[0].initial = statement ? EXPR_NONE : equation->fields[0].exact;
    if (statement && string_is(statement->value, "data"))
        return true;
    if (!statement)
        return equation->fields[0].initial != EXPR_NONE ||
               missing(builder, "initial condition", SETTING_INITIAL);
    equation->fields[0].initial = formula_read(builder, statement, statement->value,
                                               (struct formula_rules){place_and_time, true});
    return equation->fields[0].initial != EXPR_NONE;
}

static bool read_condition(struct builder *builder, const struct statement *statement,
                           struct end *end)
{
    struct equation *equation = &builder->model->equation;
    const char *value = statement->value;
    const size_t length = expr_name_length(value);
    const char *sign = string_skip_blanks(value + length);
    const bool flux = length == 3 && string_starts(value, "u_x");
    if (*sign != '=' || !(flux || (length == 1 && *value == 'u')))
        return BUILDER_FAIL(builder, statement, value,
                            "a boundary gives u = ... or u_x = ...; solve a Robin condition for "
                            "u_x, as in u_x = -2*(u - 1)");
    const symbol_set variables = place_and_time | (flux ? SYMBOL_BIT(SYMBOL_U) : 0);
    expr_id formula =
        formula_read(builder, statement, sign + 1, (struct formula_rules){variables, true});
    if (formula == EXPR_NONE)
        return false;
    struct expr_pool *pool = &equation->pool;
    if (flux && string_is(string_skip_blanks(sign + 1), "exact"))
        formula = expr_derive(pool, formula, SYMBOL_X);
    *end = flux ? (struct end){END_RELATION, expr_binary(pool, OP_SUBTRACT,
                                                         expr_symbol(pool, SYMBOL_UX), formula)}
                : (struct end){END_VALUE, formula};
    return true;
}

static bool read_boundary(struct builder *builder, enum side side)
{
    struct model *model = builder->model;
    struct end *end = &model->equation.fields[0].ends[side];
    const enum setting_id id = side == SIDE_LEFT ? SETTING_LEFT : SETTING_RIGHT;
    const struct statement *statement = builder_setting(builder, id);
    *end = (struct end){END_VALUE, model->equation.fields[0].exact};
    if (statement && !read_condition(builder, statement, end))
        return false;
    if (end->formula == EXPR_NONE)
        return missing(builder,
                       side == SIDE_LEFT ? "left boundary condition" : "right boundary condition",
                       id);
    return true;
}

bool equation_build(struct builder *builder)
{
    struct equation *equation = &builder->model->equation;
    const struct statement *exact = builder_setting(builder, SETTING_EXACT);
    if (!read_equation(builder))
        return false;
    equation->fields[0].exact = exact ? formula_read(builder, exact, exact->value,
                                                     (struct formula_rules){place_and_time, false})
                                      : EXPR_NONE;
    if (exact && equation->fields[0].exact == EXPR_NONE)
        return false;
    if (!read_initial(builder) || !read_boundary(builder, SIDE_LEFT) ||
        !read_boundary(builder, SIDE_RIGHT))
        return false;
    builder->model->semilinear = semilinear_find(equation);
    return true;
}
