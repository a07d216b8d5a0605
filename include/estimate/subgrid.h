/* The part of the sampling error that Richardson extrapolation cannot see.
 *
 * A mesh samples the initial condition and F at its nodes. For a smooth function, the nodal value
 * plus a twelfth of its second difference equals its average under the node's hat function, to
 * O(h^4). What is left over, the defect d, is the error made by sampling a jump, kink or spike.
 * Extrapolation assumes that d falls like h^p; the blind spot, (2^p d_h - d_2h) / (2^p - 1), is
 * whatever of it does not. */
#pragma once

#include "scheme/system.h"

/* For one field, on one piece of the mesh. */
struct subgrid;

struct subgrid *subgrid_new_for_start(const struct system *fine, int field, int piece);
/* NULL if the mesh can miss nothing of the field's equation. */
struct subgrid *subgrid_new_for_source(const struct system *fine, int field, int piece,
                                       enum isa isa);
/* After the system, before each solve. */
void subgrid_bind(struct subgrid *subgrid, const struct theta *theta);
void subgrid_free(struct subgrid *subgrid);

/* What is left when the nodal values are interpolated: waves shorter than two cells, which no node
 * sees. */
struct unseen {
    double height; /* with its sign */
    double x;
};

/* The field's part of three coarse states, which are added to. */
struct blind_spot {
    double *defect;
    double *doubt;  /* a bound on what the sampling itself left out */
    double *unseen; /* the height of those waves */
    struct unseen *worst;
};

void subgrid_start(struct subgrid *subgrid, const struct initial *initial,
                   const struct blind_spot *out);
/* The system has exposed the state at this time, and `rates` is its slope. */
void subgrid_source(struct subgrid *subgrid, const double *rates, const struct blind_spot *out);
