#include "problem/semilinear.h"

#include "base/memory.h"
#include "problem/derived.h"

static const symbol_set place_and_time = SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T);

static bool is_constant(const struct expr_pool *pool, expr_id id)
{
    return !(pool->nodes[id].uses & SYMBOL_VARIABLES);
}

static expr_id behind(struct expr_pool *pool, expr_id id)
{
    id = expr_substitute(pool, id, SYMBOL_U, expr_symbol(pool, SYMBOL_U_BEHIND));
    return expr_substitute(pool, id, SYMBOL_UX, expr_symbol(pool, SYMBOL_UX_BEHIND));
}

static expr_id expand(struct expr_pool *pool, const struct semilinear *form)
{
    const struct {
        expr_id slope;
        int symbol;
    } terms[] = {{form->by_u, SYMBOL_U}, {form->by_ux, SYMBOL_UX}};
    expr_id sum = behind(pool, form->reaction);
    for (int i = 0; i < COUNT_OF(terms); i++) {
        const expr_id here = expr_symbol(pool, terms[i].symbol);
        const expr_id step = expr_binary(pool, OP_SUBTRACT, here, behind(pool, here));
        sum = expr_add_product(pool, sum, behind(pool, terms[i].slope), step);
    }
    return sum;
}

/* Taylor's coefficients of a polynomial in u. */
static void take_coefficients(struct expr_pool *pool, expr_id polynomial, expr_id *out, int count)
{
    for (int power = 0; power < count; power++) {
        out[power] = expr_at_zero(pool, polynomial, SYMBOL_U);
        const expr_id slope = expr_derive(pool, polynomial, SYMBOL_U);
        polynomial = expr_binary(pool, OP_DIVIDE, slope, expr_number(pool, power + 1));
    }
}

static void find_fused_form(struct expr_pool *pool, struct semilinear *form)
{
    for (int i = 0; i < FUSED_TERMS; i++)
        form->fused[i] = EXPR_NONE;
    const expr_id still = expr_at_zero(pool, form->reaction, SYMBOL_UX);
    if (pool->nodes[form->reaction].uses & place_and_time ||
        expr_degree(pool, form->reaction, SYMBOL_UX) > 1 ||
        expr_degree(pool, still, SYMBOL_U) > 3 || expr_degree(pool, form->by_ux, SYMBOL_U) > 1)
        return;
    take_coefficients(pool, still, form->fused, 4);
    take_coefficients(pool, form->by_ux, form->fused + 4, 2);
}

/* Takes the terms out of F and into D. A flux that has more than the slope in it must be conserved,
 * which the three-point form does not do. */
static void split(struct equation *equation, struct semilinear *form)
{
    struct expr_pool *pool = &equation->pool;
    const struct field *field = &equation->fields[0];
    const expr_id rate = expr_binary(pool, OP_DIVIDE, field->right, field->factor);
    form->diffusion = expr_number(pool, 0);
    form->reaction = rate;
    for (int j = 0; j < equation->term_count; j++) {
        const expr_id flux = equation->terms[j].flux;
        const expr_id weight = expr_derive(pool, rate, SYMBOL_TERM + j);
        form->diffusion =
            expr_add_product(pool, form->diffusion, weight, expr_derive(pool, flux, SYMBOL_UX));
        form->reaction = expr_at_zero(pool, form->reaction, SYMBOL_TERM + j);
        form->in_class &= expr_degree(pool, flux, SYMBOL_UX) <= 1;
        form->applies &= is_constant(pool, expr_at_zero(pool, flux, SYMBOL_UX));
    }
    form->in_class &= is_constant(pool, form->diffusion);
    form->applies &= form->in_class;
}

static bool solve_end(struct expr_pool *pool, const struct end *end, struct boundary *out)
{
    *out = (struct boundary){.flux = end->kind == END_RELATION, .value = end->formula};
    if (out->flux) {
        const expr_id factor = expr_derive(pool, end->formula, SYMBOL_UX);
        const expr_id rest =
            expr_unary(pool, OP_NEGATE, expr_at_zero(pool, end->formula, SYMBOL_UX));
        if (expr_degree(pool, end->formula, SYMBOL_UX) != 1)
            return false;
        out->value = expr_binary(pool, OP_DIVIDE, rest, factor);
    }
    out->by_u = expr_derive(pool, out->value, SYMBOL_U);
    out->offset = expr_degree(pool, out->value, SYMBOL_U) <= 1
                      ? expr_at_zero(pool, out->value, SYMBOL_U)
                      : EXPR_NONE;
    return true;
}

struct semilinear semilinear_find(struct equation *equation)
{
    struct expr_pool *pool = &equation->pool;
    struct semilinear form = {0};
    if (equation->field_count > 1 || equation->geometry != GEOMETRY_SLAB || equation->periodic ||
        !equation->fields[0].diffuses)
        return form;
    form.in_class = form.applies = true;
    split(equation, &form);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        form.applies =
            form.applies && solve_end(pool, &equation->fields[0].ends[side], &form.ends[side]);
    if (!form.applies)
        return form;
    form.jumps = expr_has(pool, form.reaction, expr_is_jump, SYMBOL_FIELDS);
    form.reaction = derived_guard_powers(pool, form.reaction, NULL);
    form.by_u = expr_derive(pool, form.reaction, SYMBOL_U);
    form.by_ux = expr_derive(pool, form.reaction, SYMBOL_UX);
    form.expanded = expand(pool, &form);
    form.expansion_error = expr_binary(pool, OP_SUBTRACT, form.expanded, form.reaction);
    find_fused_form(pool, &form);
    return form;
}
