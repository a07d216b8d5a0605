/* The initial conditions, at any positions. */
#pragma once

#include "expr/machine.h"
#include "problem/model.h"

struct initial {
    const struct model *model;
    struct machine *machines[LIMIT_FIELDS]; /* NULL for `initial = data` */
};

struct initial initial_new(const struct model *model, enum isa isa);
void initial_free(const struct initial *initial);
void initial_bind(const struct initial *initial, const struct theta *theta);
/* `x` ascends; both are vectors. */
void initial_evaluate(const struct initial *initial, int field, const double *x, int count,
                      double *out);
