/* The initial condition, at any positions. */
#pragma once

#include "expr/machine.h"
#include "problem/model.h"

struct initial {
    const struct model *model;
    struct machine *machine; /* NULL for `initial = data` */
};

struct initial initial_new(const struct model *model, enum isa isa);
void initial_bind(const struct initial *initial, const struct theta *theta);
/* `x` ascends; both are vectors. */
void initial_evaluate(const struct initial *initial, const double *x, int count, double *out);
