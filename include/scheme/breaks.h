/* Where the formulas switch in x, and the mesh that has a node on each such place.
 *
 * Without those nodes a layered problem converges at first order, and so erratically that three
 * meshes can agree and all be wrong. */
#pragma once

#include "scheme/mesh.h"

/* Belongs to one thread. */
struct breaks;

struct breaks *breaks_new(const struct model *model);
void breaks_free(struct breaks *breaks);
/* Pieces with cells no wider than `cells` even ones, at the explored values. While the parameters
 * only move the pieces, each keeps its cells, so that predictions are smooth in them. The result is
 * valid until the next call. */
const struct cuts *breaks_cut(struct breaks *breaks, const struct theta *theta, int cells);
