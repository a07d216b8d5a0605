#include "problem/derived.h"

#include "base/memory.h"

#include <math.h>

static expr_id guard_power(struct expr_pool *pool, expr_id power, expr_id stated,
                           struct derived *derived)
{
    const struct expr_node node = pool->nodes[power];
    const expr_id base = node.operand[0], zero = expr_number(pool, 0);
    if ((node.op != OP_POWER && node.op != OP_SQRT) || !(pool->nodes[base].uses & SYMBOL_VALUES))
        return power;
    const expr_id exponent = node.op == OP_SQRT ? expr_number(pool, 0.5) : node.operand[1];
    /* It may be a parameter, so whether it is whole is a formula too: sin(pi * exponent) = 0. */
    const expr_id turns = expr_binary(pool, OP_MULTIPLY, expr_number(pool, M_PI), exponent);
    const expr_id off_whole = expr_unary(pool, OP_ABS, expr_unary(pool, OP_SIN, turns));
    const expr_id fractional = expr_binary(
        pool, OP_MULTIPLY, expr_binary(pool, OP_LESS, expr_number(pool, 1e-12), off_whole),
        expr_binary(pool, OP_LESS, zero, exponent));
    if (fractional == zero || pool->nodes[exponent].uses & SYMBOL_VARIABLES)
        return power;
    if (derived && derived->base_count < MOST_BASES) {
        derived->powers[derived->base_count] = stated;
        derived->bases[derived->base_count++] = expr_binary(pool, OP_MULTIPLY, fractional, base);
    }
    const expr_id spent =
        expr_binary(pool, OP_MULTIPLY, fractional, expr_binary(pool, OP_LESS_EQUAL, base, zero));
    return expr_make(pool, OP_IF, spent, zero, power);
}

expr_id derived_guard_powers(struct expr_pool *pool, expr_id formula, struct derived *derived)
{
    bool *reached = expr_reachable(pool, &formula, 1), *chosen = NEW(bool, formula + 1);
    expr_id *image = NEW(expr_id, formula + 1);
    /* A power inside an if() may be meant for only some values, so its base is not watched. */
    for (expr_id id = formula; id >= 0; id--)
        for (int i = 0; reached[id] && i < expr_arity(pool->nodes[id].op); i++)
            chosen[pool->nodes[id].operand[i]] |= chosen[id] || pool->nodes[id].op == OP_IF;
    for (expr_id id = 0; id <= formula; id++) {
        const struct expr_node node = pool->nodes[id];
        image[id] = id;
        if (!reached[id] || node.op == OP_SYMBOL || !(node.uses & SYMBOL_VALUES))
            continue;
        expr_id of[3];
        for (int i = 0; i < 3; i++)
            of[i] = node.operand[i] == EXPR_NONE ? EXPR_NONE : image[node.operand[i]];
        image[id] = guard_power(pool, expr_make(pool, node.op, of[0], of[1], of[2]), id,
                                chosen[id] ? NULL : derived);
    }
    const expr_id guarded = image[formula];
    free(image);
    free(chosen);
    free(reached);
    return guarded;
}

static void add_partials(struct expr_pool *pool, struct partials *partials, int of, expr_id formula)
{
    for (int by = SYMBOL_U; by < SYMBOL_RATE; by++) {
        const expr_id id =
            expr_uses(pool, formula, by) ? expr_derive(pool, formula, by) : EXPR_NONE;
        if (id == EXPR_NONE || id == expr_number(pool, 0))
            continue;
        partials->items = RESIZE(struct partial, partials->items, partials->count + 1);
        partials->items[partials->count++] = (struct partial){of, by, id};
    }
}

static void derive_transport(struct equation *equation, const struct derived *derived, int k,
                             struct derived_field *own)
{
    struct expr_pool *pool = &equation->pool;
    const int slope = symbol_slope(k);
    const expr_id zero = expr_number(pool, 0);
    expr_id first_weight = own->flux = own->diffusivity = zero;
    own->drift = expr_derive(pool, own->rate, slope);
    for (int j = 0; j < equation->term_count; j++) {
        const expr_id weight = expr_derive(pool, own->rate, SYMBOL_TERM + j),
                      flux = derived->fluxes[j];
        const expr_id carried = expr_derive(pool, expr_at_zero(pool, flux, slope), symbol_value(k));
        own->flux = expr_add_product(pool, own->flux, weight, flux);
        own->diffusivity =
            expr_add_product(pool, own->diffusivity, weight, expr_derive(pool, flux, slope));
        own->drift = expr_add_product(pool, own->drift, weight, carried);
        if (first_weight == zero && expr_uses(pool, flux, slope))
            first_weight = weight;
    }
    /* Across a face the flux is what is continuous, so each side counts by 1 over its weight. */
    own->inertia = first_weight == zero
                       ? own->factor
                       : expr_binary(pool, OP_DIVIDE, expr_number(pool, 1), first_weight);
}

static void derive_sources(struct equation *equation, expr_id right, struct derived_field *own)
{
    struct expr_pool *pool = &equation->pool;
    const symbol_set varying = SYMBOL_STATE | SYMBOL_BIT(SYMBOL_X);
    const bool factor_varies = (pool->nodes[own->factor].uses & varying) != 0;
    own->imbalance = right;
    for (int j = 0; j < equation->term_count; j++) {
        const expr_id weight = expr_derive(pool, right, SYMBOL_TERM + j);
        if (!(pool->nodes[weight].uses & varying))
            own->imbalance = expr_at_zero(pool, own->imbalance, SYMBOL_TERM + j);
    }
    own->source =
        factor_varies ? own->rate : expr_binary(pool, OP_DIVIDE, own->imbalance, own->factor);
    if (factor_varies)
        own->imbalance = expr_binary(
            pool, OP_SUBTRACT, own->imbalance,
            expr_binary(pool, OP_MULTIPLY, own->factor, expr_symbol(pool, SYMBOL_RATE)));
}

static void derive_end(struct equation *equation, struct derived *derived, int k, enum side side)
{
    struct expr_pool *pool = &equation->pool;
    const struct end *end = &equation->fields[k].ends[side];
    struct derived_field *own = &derived->fields[k];
    own->ends[side] = own->end_gives[side] = end->kind == END_NONE ? EXPR_NONE : end->formula;
    if (end->kind != END_RELATION)
        return;
    const expr_id relation = own->ends[side] = derived_guard_powers(pool, end->formula, NULL);
    const expr_id rest = expr_unary(pool, OP_NEGATE, expr_at_zero(pool, relation, symbol_slope(k)));
    own->end_gives[side] =
        expr_binary(pool, OP_DIVIDE, rest, expr_derive(pool, relation, symbol_slope(k)));
    add_partials(pool, &derived->of_relations[side], k, relation);
}

struct derived derived_make(struct equation *equation)
{
    struct expr_pool *pool = &equation->pool;
    struct derived derived = {0};
    for (int j = 0; j < equation->term_count; j++) {
        derived.fluxes[j] = derived_guard_powers(pool, equation->terms[j].flux, &derived);
        add_partials(pool, &derived.of_fluxes, j, derived.fluxes[j]);
    }
    for (int k = 0; k < equation->field_count; k++) {
        struct derived_field *own = &derived.fields[k];
        const expr_id right = derived_guard_powers(pool, equation->fields[k].right, &derived);
        own->factor = derived_guard_powers(pool, equation->fields[k].factor, &derived);
        own->rate = expr_binary(pool, OP_DIVIDE, right, own->factor);
        add_partials(pool, &derived.of_rates, k, own->rate);
        derive_transport(equation, &derived, k, own);
        derive_sources(equation, right, own);
        derive_end(equation, &derived, k, SIDE_LEFT);
        derive_end(equation, &derived, k, SIDE_RIGHT);
    }
    return derived;
}

void derived_free(struct derived *derived)
{
    free(derived->of_rates.items);
    free(derived->of_fluxes.items);
    free(derived->of_relations[SIDE_LEFT].items);
    free(derived->of_relations[SIDE_RIGHT].items);
}

bool equation_has_in_fields(const struct equation *equation, bool (*kind)(enum expr_op op))
{
    const struct expr_pool *pool = &equation->pool;
    bool found = false;
    for (const struct field *field = equation->fields;
         field < equation->fields + equation->field_count; field++) {
        found |= expr_has(pool, field->right, kind, SYMBOL_FIELDS) ||
                 expr_has(pool, field->factor, kind, SYMBOL_FIELDS);
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            found |= field->ends[side].kind == END_RELATION &&
                     expr_has(pool, field->ends[side].formula, kind, SYMBOL_FIELDS);
    }
    return found;
}
