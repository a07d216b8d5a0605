/* Reads each field's equation as factor * u_t = right, and refuses those outside the class. */
#include "language/builder.h"
#include "language/terms.h"

static bool is_linear_in_terms(struct equation *equation, int k)
{
    const struct expr_pool *pool = &equation->pool;
    for (int j = 0; j < equation->term_count; j++) {
        const expr_id weight = terms_weight(equation, k, j);
        if (expr_degree(pool, equation->fields[k].right, SYMBOL_TERM + j) > 1 ||
            pool->nodes[weight].uses & SYMBOL_TERMS)
            return false;
    }
    return true;
}

/* The field's rate may stand anywhere, as in u_t + u*u_x = D*u_xx. */
static bool isolate_rate(struct builder *builder, int k, expr_id left, expr_id right)
{
    struct equation *equation = &builder->model->equation;
    struct expr_pool *pool = &equation->pool;
    struct field *field = &equation->fields[k];
    const struct statement *statement = builder->stated[k].equation;
    const expr_id whole = expr_binary(pool, OP_SUBTRACT, left, right);
    field->factor = expr_derive(pool, whole, SYMBOL_RATE);
    if (expr_degree(pool, whole, SYMBOL_RATE) > 1 ||
        pool->nodes[field->factor].uses & (SYMBOL_SLOPES | SYMBOL_TERMS))
        return BUILDER_FAIL(builder, statement, NULL,
                            "%s_t may only be multiplied by a factor in parameters, x, t and the "
                            "fields, as in rho*%s_t = ...",
                            field->name, field->name);
    left = expr_at_zero(pool, left, SYMBOL_RATE);
    field->right = expr_binary(pool, OP_SUBTRACT, expr_at_zero(pool, right, SYMBOL_RATE), left);
    if (!is_linear_in_terms(equation, k))
        field->right = terms_expand(equation, field->right);
    return is_linear_in_terms(equation, k) ||
           BUILDER_FAIL(builder, statement, statement->value,
                        "the equation must be linear in %s_xx and its other second-order terms; "
                        "write it as D*%s_xx or (D*%s_x)_x plus the rest",
                        field->name, field->name, field->name);
}

static bool read_equation(struct builder *builder, int k)
{
    struct equation *equation = &builder->model->equation;
    struct stated *stated = &builder->stated[k];
    const struct statement *statement = stated->equation;
    if (stated->state == READING_DONE)
        return true;
    if (stated->state == READING_OPEN)
        return BUILDER_FAIL(builder, statement, NULL,
                            "%s is defined through another rate that uses it; solve the equations "
                            "for one rate each",
                            statement->name);
    stated->state = READING_OPEN;
    const struct formula_rules rules = {.variables = ANY_VARIABLE, .rate = &equation->fields[k]};
    const expr_id left = formula_read_left(builder, statement, statement->line,
                                           statement->line + statement->sign, rules);
    const expr_id right =
        left == EXPR_NONE ? left : formula_read(builder, statement, statement->value, rules);
    stated->state = READING_DONE;
    return right != EXPR_NONE &&
           (expr_uses(&equation->pool, left, SYMBOL_RATE) ? isolate_rate(builder, k, left, right)
                                                          : isolate_rate(builder, k, right, left));
}

expr_id equation_rate(struct builder *builder, int k)
{
    struct equation *equation = &builder->model->equation;
    if (!read_equation(builder, k))
        return EXPR_NONE;
    return expr_binary(&equation->pool, OP_DIVIDE, equation->fields[k].right,
                       equation->fields[k].factor);
}

/* What the fluxes of a field's terms use. */
static symbol_set under_derivative(const struct equation *equation, int k)
{
    symbol_set uses = 0;
    for (int j = 0; j < equation->term_count; j++)
        if (expr_uses(&equation->pool, equation->fields[k].right, SYMBOL_TERM + j))
            uses |= equation->pool.nodes[equation->terms[j].flux].uses;
    return uses;
}

/* A field without diffusion has no conditions at the ends, so nothing may carry it there. */
static bool is_transported(const struct equation *equation, int k)
{
    const symbol_set inside = under_derivative(equation, k);
    const symbol_set outside = equation->pool.nodes[equation->fields[k].right].uses;
    for (int other = 0; other < equation->field_count; other++)
        if (!equation->fields[other].diffuses &&
            (inside & SYMBOL_BIT(symbol_value(other)) ||
             (inside | outside) & SYMBOL_BIT(symbol_slope(other))))
            return true;
    return false;
}

static bool check_diffusion(struct builder *builder)
{
    struct equation *equation = &builder->model->equation;
    bool any = false;
    for (int k = 0; k < equation->field_count; k++) {
        equation->fields[k].diffuses = under_derivative(equation, k) & SYMBOL_BIT(symbol_slope(k));
        any |= equation->fields[k].diffuses;
    }
    for (int k = 0; k < equation->field_count; k++) {
        const struct statement *statement = builder->stated[k].equation;
        const char *name = equation->fields[k].name;
        if (!equation->fields[k].diffuses && is_transported(equation, k))
            return BUILDER_FAIL(
                builder, statement, statement->value,
                "transport with no diffusion is outside the class that can be "
                "solved: the equation has no %s_xx term; add D*%s_xx with D above 0",
                name, name);
    }
    const struct statement *first = builder->stated[0].equation;
    const char *name = equation->fields[0].name;
    return any || BUILDER_FAIL(builder, first, first->value,
                               "the equation has no %s_xx term, so its diffusion coefficient D is "
                               "zero; add D*%s_xx with D above 0",
                               name, name);
}

static bool check_geometry(struct builder *builder)
{
    const struct model *model = builder->model;
    const struct equation *equation = &model->equation;
    const struct statement *statement = builder_setting(builder, SETTING_GEOMETRY);
    if (equation->geometry == GEOMETRY_SLAB)
        return true;
    bool used = false;
    for (int j = 0; j < equation->term_count; j++)
        for (int k = 0; k < equation->field_count; k++)
            used |= equation->terms[j].radial &&
                    expr_uses(&equation->pool, equation->fields[k].right, SYMBOL_TERM + j);
    const char *name = equation->fields[0].name;
    if (!used)
        return BUILDER_FAIL(builder, statement, statement->value,
                            "no equation uses this geometry: %s_xx and ( )_x are plain "
                            "derivatives; write laplacian(%s) or div(D*%s_x) in their place",
                            name, name, name);
    if (equation->periodic)
        return BUILDER_FAIL(builder, statement, statement->value,
                            "a radius cannot be periodic; for a ring, x is the distance along it "
                            "and the geometry is slab");
    return model->left >= 0 ||
           BUILDER_FAIL(builder, statement, statement->value,
                        "x is a radius here, and cannot be negative; write domain = 0, %s",
                        number_digits(model->right > 0 ? model->right : -model->left, 10).text);
}

bool equation_build(struct builder *builder)
{
    struct equation *equation = &builder->model->equation;
    for (int k = 0; k < equation->field_count; k++)
        if (!read_equation(builder, k))
            return false;
    if (!check_diffusion(builder) || !radius_check(builder) || !check_geometry(builder) ||
        !conditions_build(builder))
        return false;
    terms_compact(equation);
    return true;
}
