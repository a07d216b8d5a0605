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
    int next, last; /* halvings of the model's h: for the next row, and for the last */
};

/* The model's mesh with h doubled up to `coarser` times and halved up to `finer` times, as far as
 * the limits allow. */
struct convergence *convergence_new(const struct model *model, struct solver *solver, int coarser,
                                    int finer, const struct cancel *cancel);
/* The same in steps: no rows at first, and then one for each call until it is whole. */
struct convergence *convergence_begin(const struct model *model, int coarser, int finer);
void convergence_extend(struct convergence *convergence, struct solver *solver,
                        const struct cancel *cancel);
bool convergence_is_whole(const struct convergence *convergence);
struct convergence *convergence_copy(const struct convergence *convergence);

/* The row of the model's own mesh, and the order observed from there to the next. */
int convergence_current(const struct convergence *convergence);
double convergence_order(const struct convergence *convergence);

void convergence_free(struct convergence *convergence);
