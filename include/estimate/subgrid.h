/* The part of the sampling error that Richardson extrapolation cannot see.
 *
 * A mesh samples the initial condition and F at its nodes. For a smooth function, the nodal value
 * plus a twelfth of its second difference equals its average under the node's hat function, to
 * O(h^4). What is left over, the defect d, is the error made by sampling a jump, kink or spike.
 * Extrapolation assumes that d falls like h^p; the blind spot, (2^p d_h - d_2h) / (2^p - 1), is
 * whatever of it does not. */
#pragma once

#include "scheme/initial.h"
#include "scheme/system.h"

struct subgrid;

/* For the initial condition. Bind it before each solve. */
struct subgrid *subgrid_new(const struct system *fine);
/* For F; NULL if the mesh can miss nothing of it. */
struct subgrid *subgrid_new_for_source(const struct system *fine, enum isa isa);
void subgrid_bind(struct subgrid *subgrid, const struct theta *theta);
void subgrid_free(struct subgrid *subgrid);

/* What is left when the nodal values are interpolated: waves shorter than two cells, which no node
 * sees. */
struct unseen {
    double height; /* with its sign */
    double x;
};

/* One value per coarse node. */
struct blind_spot {
    double *defect;
    double *doubt; /* a bound on what the sampling itself left out; it is added to */
};

struct unseen subgrid_initial(struct subgrid *subgrid, const struct initial *initial,
                              struct blind_spot out);
/* `u` is closed. */
struct unseen subgrid_source(struct subgrid *subgrid, double t, const double *u,
                             struct blind_spot out);

/* Full weighting onto the coarse mesh: it keeps the integral. */
void restrict_weighted(const struct system *fine, const double *values, double *out);
