/* The surrogate on one box of the unknowns and one mesh. Internal to the surrogate. */
#pragma once

#include "solve/solver.h"
#include "standin/chebyshev.h"
#include "standin/span.h"

enum patch_state {
    PATCH_UNBUILT,
    PATCH_READY,
    PATCH_SPLIT,  /* into its two halves */
    PATCH_DIRECT, /* interpolation does not converge or pay here */
};

struct patch {
    _Atomic enum patch_state state;
    struct chebyshev_grid grid;
    int cells, depth;

    struct chebyshev_series series;
    double *estimates;      /* the solver's, at the nodes */
    double estimate_margin; /* a factor on their interpolation */
    double error;           /* of the series */

    /* With many rows: the coordinates of the data, and then of each term, in a span. Else NULL. */
    struct span *span;
    double *coordinates;

    int split_dimension;
    struct patch *halves; /* the lower, then the upper */
};

enum { PATCH_THREADS = 8 };

/* What building needs. One patch is built at a time. */
struct patch_builder {
    const struct model *model;
    struct theta centre; /* whose sigmas weigh the errors */
    const struct cancel *cancel;
    const double *data; /* may be NULL */
    double tolerance;
    int most_nodes, threads;
    bool thrifty;
    struct solver *solvers[PATCH_THREADS]; /* made when needed */
    long solves;
};

/* Leaves the patch unbuilt only if cancelled. */
void patch_build(struct patch *patch, struct patch_builder *builder);
void patch_free(struct patch *patch);
