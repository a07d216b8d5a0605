/* Will halving h bring a point's estimate under its bound, within the limit of cells? */
#pragma once

#include "problem/model.h"

enum { OUTLOOK_MESHES = 3 };

/* One point's latest misses, last first, on meshes that each had twice the cells of the one before.
 * Zero-initialise to start with none. */
struct outlook {
    double point[LIMIT_UNKNOWNS];
    int cells, count;
    double excess[OUTLOOK_MESHES]; /* estimate over bound */
};

void outlook_add(struct outlook *outlook, const double *point, int dimension, int cells,
                 double excess);
/* False unless the misses so far show it beyond doubt. */
bool outlook_is_hopeless(const struct outlook *outlook, const struct model *model);
