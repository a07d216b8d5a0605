/* Evaluates an expression over whole arrays.
 *
 * Each node is computed as seldom as its symbols allow: what uses parameters alone, once per
 * machine_bind; what adds only x, once per mesh; what adds only scalars such as t, once per run.
 * A machine belongs to one thread. Its arrays must be vectors (see vector_new). */
#pragma once

#include "base/isa.h"
#include "expr/expr.h"

struct machine;

/* The variables of one run. Those named as arrays at creation are read from `array`. */
struct machine_input {
    const double *array[SYMBOL_PARAMETER];
    double scalar[SYMBOL_PARAMETER];
};

struct machine *machine_new(const struct expr_pool *pool, expr_id root, symbol_set arrays,
                            enum isa isa);
/* Here x is the `count` positions of `mesh` in every run. */
struct machine *machine_new_on_mesh(const struct expr_pool *pool, expr_id root, symbol_set arrays,
                                    enum isa isa, const double *mesh, int count);
/* Several expressions at once, which share what they have in common. `mesh` may be NULL. */
struct machine_plan {
    const expr_id *roots;
    int root_count;
    symbol_set arrays;
    const double *mesh;
    int count;
};

struct machine *machine_new_for_all(const struct expr_pool *pool, const struct machine_plan *plan,
                                    enum isa isa);
void machine_free(struct machine *machine);

void machine_bind(struct machine *machine, const double *parameters);
/* May write up to seven elements past `count`. */
void machine_run(struct machine *machine, const struct machine_input *input, int count,
                 double *out);
/* One array for each root; no two may overlap, nor any of them an input. */
void machine_run_all(struct machine *machine, const struct machine_input *input, int count,
                     double *const *out);
/* For a machine without arrays. */
void machine_values(struct machine *machine, const struct machine_input *input, double *out);
double machine_value(struct machine *machine, const struct machine_input *input);
