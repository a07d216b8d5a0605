/* Values between nodes, and how far they can be trusted. */
#pragma once

#include <stdbool.h>

#include "scheme/mesh.h"

/* `position` is in cells from node 0. Fewer nodes are used where there are fewer. */
struct interpolated interpolate(const double *u, int cells, double position);
/* The slope there, per cell. */
struct interpolated interpolate_slope(const double *u, int cells, double position);

/* The weights of `count` consecutive nodes at `position`, in cells from the first of them. */
void interpolate_weights(double position, int count, double *weights);

/* What the mesh may hide between its nodes, for each node into `out` (may be NULL); returns the
 * largest. `ghosts` says which ends have a ghost node, whose flux the mesh may fail to show. It is
 * the height of a layer or jump thinner than a cell, and O(h^8) where u is smooth. */
struct roughness {
    double height;
    int node;
};
struct roughness interpolate_roughness(const double *u, int cells, const bool *ghosts, double *out);
