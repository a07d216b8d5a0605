/* The equation and its conditions, split into the parts that the solver needs. */
#include "base/memory.h"
#include "expr/parse.h"
#include "problem/builder.h"

#include <math.h>
#include <string.h>

static const symbol_set place_and_time = SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T);

static expr_id at_zero(struct expr_pool *pool, expr_id id, int symbol)
{
    return expr_substitute(pool, id, symbol, expr_number(pool, 0));
}

static bool check_diffusion(struct builder *builder, const struct statement *statement)
{
    const struct model *model = builder->model;
    const struct equation *equation = &model->equation;
    const char *term = strstr(statement->value, "u_xx");
    double symbols[SYMBOL_COUNT];
    model_symbols(&model->theta, symbols);
    const double value = expr_value(&equation->pool, equation->diffusion, symbols);
    struct text diffusion = {0};
    model_print(&diffusion, model, equation->diffusion);
    bool good = true;
    if (!term)
        good = BUILDER_FAIL(builder, statement, statement->value,
                            "the equation has no u_xx term, so its diffusion coefficient D is "
                            "zero; add D*u_xx with D above 0");
    else if (equation->pool.nodes[equation->diffusion].uses & SYMBOL_VARIABLES)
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

static expr_id behind(struct expr_pool *pool, expr_id id)
{
    id = expr_substitute(pool, id, SYMBOL_U, expr_symbol(pool, SYMBOL_U_BEHIND));
    return expr_substitute(pool, id, SYMBOL_UX, expr_symbol(pool, SYMBOL_UX_BEHIND));
}

static expr_id expand(struct equation *equation)
{
    struct expr_pool *pool = &equation->pool;
    const struct {
        expr_id slope;
        int symbol;
    } terms[] = {{equation->by_u, SYMBOL_U}, {equation->by_ux, SYMBOL_UX}};
    expr_id sum = behind(pool, equation->reaction);
    for (int i = 0; i < COUNT_OF(terms); i++) {
        const expr_id here = expr_symbol(pool, terms[i].symbol);
        const expr_id step = expr_binary(pool, OP_SUBTRACT, here, behind(pool, here));
        sum = expr_binary(pool, OP_ADD, sum,
                          expr_binary(pool, OP_MULTIPLY, behind(pool, terms[i].slope), step));
    }
    return sum;
}

/* Taylor's coefficients of a polynomial in u. */
static void take_coefficients(struct expr_pool *pool, expr_id polynomial, expr_id *out, int count)
{
    for (int power = 0; power < count; power++) {
        out[power] = at_zero(pool, polynomial, SYMBOL_U);
        const expr_id slope = expr_derive(pool, polynomial, SYMBOL_U);
        polynomial = expr_binary(pool, OP_DIVIDE, slope, expr_number(pool, power + 1));
    }
}

static void find_fused_form(struct equation *equation)
{
    struct expr_pool *pool = &equation->pool;
    for (int i = 0; i < FUSED_TERMS; i++)
        equation->fused[i] = EXPR_NONE;
    const expr_id still = at_zero(pool, equation->reaction, SYMBOL_UX);
    if (pool->nodes[equation->reaction].uses & place_and_time ||
        expr_degree(pool, equation->reaction, SYMBOL_UX) > 1 ||
        expr_degree(pool, still, SYMBOL_U) > 3 || expr_degree(pool, equation->by_ux, SYMBOL_U) > 1)
        return;
    take_coefficients(pool, still, equation->fused, 4);
    take_coefficients(pool, equation->by_ux, equation->fused + 4, 2);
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
                     (struct formula_rules){SYMBOL_BIT(SYMBOL_UXX + 1) - 1, false});
    if (whole == EXPR_NONE)
        return false;
    if (expr_degree(pool, whole, SYMBOL_UXX) > 1)
        return BUILDER_FAIL(builder, statement, strstr(statement->value, "u_xx"),
                            "the equation must be linear in u_xx; write it as D*u_xx plus terms in "
                            "u, u_x, x and t");
    equation->diffusion = expr_derive(pool, whole, SYMBOL_UXX);
    equation->reaction = at_zero(pool, whole, SYMBOL_UXX);
    equation->by_u = expr_derive(pool, equation->reaction, SYMBOL_U);
    equation->by_ux = expr_derive(pool, equation->reaction, SYMBOL_UX);
    equation->expanded = expand(equation);
    equation->expansion_error =
        expr_binary(pool, OP_SUBTRACT, equation->expanded, equation->reaction);
    equation->jumps = expr_has(pool, equation->reaction, expr_is_jump,
                               SYMBOL_BIT(SYMBOL_U) | SYMBOL_BIT(SYMBOL_UX));
    find_fused_form(equation);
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
    equation->initial = statement ? EXPR_NONE : equation->exact;
    if (statement && string_is(statement->value, "data"))
        return true;
    if (!statement)
        return equation->initial != EXPR_NONE ||
               missing(builder, "initial condition", SETTING_INITIAL);
    equation->initial = formula_read(builder, statement, statement->value,
                                     (struct formula_rules){place_and_time, true});
    return equation->initial != EXPR_NONE;
}

static bool read_condition(struct builder *builder, const struct statement *statement,
                           struct boundary *end)
{
    struct equation *equation = &builder->model->equation;
    const char *value = statement->value;
    const size_t length = expr_name_length(value);
    const char *sign = string_skip_blanks(value + length);
    end->flux = length == 3 && string_starts(value, "u_x");
    if (*sign != '=' || !(end->flux || (length == 1 && *value == 'u')))
        return BUILDER_FAIL(builder, statement, value,
                            "a boundary gives u = ... or u_x = ...; solve a Robin condition for "
                            "u_x, as in u_x = -2*(u - 1)");
    const symbol_set variables = place_and_time | (end->flux ? SYMBOL_BIT(SYMBOL_U) : 0);
    end->value =
        formula_read(builder, statement, sign + 1, (struct formula_rules){variables, true});
    if (end->value != EXPR_NONE && end->flux && string_is(string_skip_blanks(sign + 1), "exact"))
        end->value = expr_derive(&equation->pool, equation->exact, SYMBOL_X);
    return end->value != EXPR_NONE;
}

static bool read_boundary(struct builder *builder, enum side side)
{
    struct model *model = builder->model;
    struct expr_pool *pool = &model->equation.pool;
    struct boundary *end = &model->equation.ends[side];
    const enum setting_id id = side == SIDE_LEFT ? SETTING_LEFT : SETTING_RIGHT;
    const struct statement *statement = builder_setting(builder, id);
    end->value = model->equation.exact;
    if (statement && !read_condition(builder, statement, end))
        return false;
    if (end->value == EXPR_NONE)
        return missing(builder,
                       side == SIDE_LEFT ? "left boundary condition" : "right boundary condition",
                       id);
    end->by_u = expr_derive(pool, end->value, SYMBOL_U);
    end->offset = expr_degree(pool, end->value, SYMBOL_U) <= 1 ? at_zero(pool, end->value, SYMBOL_U)
                                                               : EXPR_NONE;
    return true;
}

bool equation_build(struct builder *builder)
{
    struct equation *equation = &builder->model->equation;
    const struct statement *exact = builder_setting(builder, SETTING_EXACT);
    if (!read_equation(builder))
        return false;
    equation->exact = exact ? formula_read(builder, exact, exact->value,
                                           (struct formula_rules){place_and_time, false})
                            : EXPR_NONE;
    if (exact && equation->exact == EXPR_NONE)
        return false;
    return read_initial(builder) && read_boundary(builder, SIDE_LEFT) &&
           read_boundary(builder, SIDE_RIGHT);
}
