/* The formulas that solving needs, derived once from the equations as they were stated. */
#pragma once

#include "problem/equation.h"

/* The derivative of formula number `of` by a symbol. Those that are zero are not listed. */
struct partial {
    int of, by;
    expr_id id;
};

struct partials {
    struct partial *items;
    int count;
};

struct derived_field {
    expr_id rate; /* u_t */
    expr_id factor;
    /* For the guards. Both leave out the terms that only have a constant weight. */
    expr_id source;    /* the rate */
    expr_id imbalance; /* the right side less the factor times SYMBOL_RATE */
    /* Of its own terms, weighted as in the rate: their flux, its derivative by the field's slope,
     * and the speed at which the field is carried to the left. */
    expr_id flux, diffusivity, drift;
    expr_id inertia;      /* the weight of one side of a layer's face in the rate there */
    expr_id ends[2];      /* as stated */
    expr_id end_gives[2]; /* the value, or the slope that the relation gives; else EXPR_NONE */
};

enum { MOST_BASES = 16 };

struct derived {
    struct derived_field fields[LIMIT_FIELDS];
    expr_id fluxes[LIMIT_TERMS];
    struct partials of_rates, of_fluxes, of_relations[2];
    /* Fractional powers of the fields, and their bases, which are 0 where the power is whole. */
    expr_id powers[MOST_BASES], bases[MOST_BASES];
    int base_count;
};

/* Extends the equation's pool. */
struct derived derived_make(struct equation *equation);
void derived_free(struct derived *derived);

/* The formula with each fractional power of a field taken as zero where its base is not positive.
 * A solution that comes to rest at zero overshoots it by its error. `derived` may be NULL. */
expr_id derived_guard_powers(struct expr_pool *pool, expr_id formula, struct derived *derived);

/* Has an equation or a relation at an end, as stated, such an operation on a field? */
bool equation_has_in_fields(const struct equation *equation, bool (*kind)(enum expr_op op));
