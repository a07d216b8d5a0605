/* Error and estimate over a series of meshes. */
#pragma once

#include "solve/study.h"

enum { CONVERGENCE_ROWS = 24 };

struct convergence_row {
    struct solution solution; /* without its predictions */
    double h;
    double error;
    double order; /* from the row before; NaN in the first */
    int cells;    /* that were asked for */
};

struct convergence {
    const struct model *model;
    enum reference reference;
    struct convergence_row rows[CONVERGENCE_ROWS]; /* coarsest first */
    int count;
};

/* The model's mesh with h doubled up to `coarser` times and halved up to `finer` times, as far as
 * the limits allow. */
struct convergence *convergence_new(const struct model *model, struct solver *solver, int coarser,
                                    int finer, const struct cancel *cancel);
/* The row of the model's own mesh, and the order observed from there to the next. */
int convergence_current(const struct convergence *convergence);
double convergence_order(const struct convergence *convergence);

void convergence_free(struct convergence *convergence);
