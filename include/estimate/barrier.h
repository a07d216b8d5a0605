/* What a flux does within a cell, beyond what the cell's middle shows.
 *
 * A thin layer of another D, or a jump in D that follows u or t, puts a step into the field across
 * that cell. All meshes that miss it agree. The step is bounded here, since it shifts the whole
 * solution on one side. */
#pragma once

#include "scheme/system.h"

struct barrier;

/* NULL if the field's fluxes are smooth at any spacing. */
struct barrier *barrier_new(const struct system *fine, int field);
void barrier_free(struct barrier *barrier);
void barrier_bind(struct barrier *barrier, const struct theta *theta);

struct hidden_step {
    double height; /* of all cells together */
    double x;      /* of the worst */
};

/* The system has exposed the state. `diffusivity` is the field's largest. */
struct hidden_step barrier_measure(struct barrier *barrier, double diffusivity);
