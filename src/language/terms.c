#include "language/terms.h"

#include "problem/head.h"

/* The chain rule would lose the spike at a jump. */
static bool can_work_out(const struct expr_pool *pool, expr_id flux)
{
    return !(pool->nodes[flux].uses & SYMBOL_SLOPES) &&
           !expr_has(pool, flux, expr_is_jump, SYMBOL_BIT(SYMBOL_X) | SYMBOL_VALUES);
}

static expr_id work_out(struct equation *equation, struct term term)
{
    struct expr_pool *pool = &equation->pool;
    expr_id sum = expr_derive(pool, term.flux, SYMBOL_X);
    for (int k = 0; k < equation->field_count; k++) {
        const expr_id by_value = expr_derive(pool, term.flux, symbol_value(k));
        sum = expr_add_product(pool, sum, by_value, expr_symbol(pool, symbol_slope(k)));
    }
    if (!term.radial)
        return sum;
    const expr_id spread = expr_binary(pool, OP_DIVIDE, term.flux, expr_symbol(pool, SYMBOL_X));
    return expr_add_product(pool, sum, expr_number(pool, equation->geometry), spread);
}

expr_id terms_expand(struct equation *equation, expr_id formula)
{
    struct expr_pool *pool = &equation->pool;
    for (int j = 0; j < equation->term_count; j++)
        if (expr_uses(pool, formula, SYMBOL_TERM + j) &&
            can_work_out(pool, equation->terms[j].flux))
            formula = expr_substitute(pool, formula, SYMBOL_TERM + j,
                                      work_out(equation, equation->terms[j]));
    return formula;
}

static expr_id intern(struct equation *equation, struct term term, struct error *error)
{
    int j = 0;
    while (j < equation->term_count &&
           (equation->terms[j].flux != term.flux || equation->terms[j].radial != term.radial))
        j++;
    if (j == LIMIT_TERMS) {
        error_set(error,
                  "there are more second-order terms than the limit of %d; gather some "
                  "under one ( )_x",
                  LIMIT_TERMS);
        return EXPR_NONE;
    }
    if (j == equation->term_count)
        equation->terms[equation->term_count++] = term;
    return expr_symbol(&equation->pool, SYMBOL_TERM + j);
}

static bool check_flux(const struct equation *equation, expr_id flux, struct error *error)
{
    const struct expr_pool *pool = &equation->pool;
    if (expr_uses(pool, flux, SYMBOL_RATE))
        return error_set(error, REFUSAL_MIXED);
    for (int j = 0; j < equation->term_count; j++)
        if (expr_uses(pool, flux, SYMBOL_TERM + j))
            return error_set(error, "%s",
                             pool->nodes[equation->terms[j].flux].uses & SYMBOL_SLOPES
                                 ? "third and higher derivatives are outside the class that can "
                                   "be solved; a flux may use the fields and their _x"
                                 : "this differentiates a jump twice; write the flux itself, as "
                                   "in (D*u_x)_x");
    return true;
}

expr_id terms_derive(struct equation *equation, enum expr_derivative kind, expr_id operand,
                     struct error *error)
{
    if (kind == DERIVATIVE_LAPLACIAN)
        operand = terms_derive(equation, DERIVATIVE_PLAIN, operand, error);
    if (operand == EXPR_NONE)
        return EXPR_NONE;
    const struct term term = {terms_expand(equation, operand),
                              kind != DERIVATIVE_PLAIN && equation->geometry != GEOMETRY_SLAB};
    if (!check_flux(equation, term.flux, error))
        return EXPR_NONE;
    const struct expr_node *flux = &equation->pool.nodes[term.flux];
    const bool plain = !(flux->uses & SYMBOL_FIELDS) || flux->op == OP_SYMBOL;
    return plain && !term.radial && can_work_out(&equation->pool, term.flux)
               ? work_out(equation, term)
               : intern(equation, term, error);
}

void terms_compact(struct equation *equation)
{
    struct expr_pool *pool = &equation->pool;
    int kept = 0;
    for (int j = 0; j < equation->term_count; j++) {
        bool used = false;
        for (int k = 0; k < equation->field_count; k++) {
            expr_id *right = &equation->fields[k].right;
            used |= expr_uses(pool, *right, SYMBOL_TERM + j);
            *right = expr_substitute(pool, *right, SYMBOL_TERM + j,
                                     expr_symbol(pool, SYMBOL_TERM + kept));
        }
        if (used)
            equation->terms[kept++] = equation->terms[j];
    }
    equation->term_count = kept;
}

expr_id terms_weight(struct equation *equation, int field, int term)
{
    return expr_derive(&equation->pool, equation->fields[field].right, SYMBOL_TERM + term);
}

expr_id terms_rest(struct equation *equation, int field)
{
    struct expr_pool *pool = &equation->pool;
    expr_id rest = equation->fields[field].right;
    for (int j = 0; j < equation->term_count; j++)
        rest = expr_at_zero(pool, rest, SYMBOL_TERM + j);
    return rest;
}

expr_id terms_flux(struct equation *equation, int field)
{
    expr_id sum = expr_number(&equation->pool, 0);
    for (int j = 0; j < equation->term_count; j++)
        sum = expr_add_product(&equation->pool, sum, terms_weight(equation, field, j),
                               equation->terms[j].flux);
    return sum;
}

expr_id terms_diffusion(struct equation *equation, int field)
{
    struct expr_pool *pool = &equation->pool;
    expr_id sum = expr_number(pool, 0);
    for (int j = 0; j < equation->term_count; j++) {
        const expr_id by_slope = expr_derive(pool, equation->terms[j].flux, symbol_slope(field));
        sum = expr_add_product(pool, sum, terms_weight(equation, field, j), by_slope);
    }
    return sum;
}
