/* What the formulas do between nodes and between steps.
 *
 * Two meshes that both miss a narrow source, or a short pulse, agree with each other and are both
 * wrong. So the formulas are scanned, far more finely than any mesh samples them. */
#pragma once

#include "expr/machine.h"
#include "problem/model.h"

/* The initial condition, at any positions. */
struct initial {
    const struct model *model;
    struct machine *machine; /* NULL for `initial = data` */
};

struct initial initial_new(const struct model *model, enum isa isa);
void initial_bind(const struct initial *initial, const struct theta *theta);
/* `x` ascends; both are vectors. */
void initial_evaluate(const struct initial *initial, const double *x, int count, double *out);

/* Even samples that see every feature, at the explored values. */
struct features {
    int initial_samples;  /* over the domain */
    int source_samples;   /* over the domain; 0 if F is smooth in u and free of x */
    int time_samples;     /* over the time span */
    double forced_height; /* roughly how large the terms in t make u */
    bool switches_in_u;
};

struct features features_scan(const struct model *model, enum isa isa);
