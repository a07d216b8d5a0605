/* Where the formulas are not smooth in the unknowns.
 *
 * Solves at a grid of points cannot show a band between them in which a formula switches or spikes.
 * A feature that only moves along x or t with an unknown is smoothed by the equation, so it counts
 * where it passes an observation. */
#pragma once

#include "problem/model.h"
#include "standin/chebyshev.h"

enum seam { SEAM_SWITCH, SEAM_SPIKE };

/* The dimensions, as bits, of a formula that switches within the grid's box, or else of one with a
 * spike that the grid's nodes do not show. 0 if there is none. */
unsigned seams_find(const struct model *model, const struct chebyshev_grid *grid, enum seam kind);
