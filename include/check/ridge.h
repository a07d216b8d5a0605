/* Finds a combination of the unknowns that the draws fix far more closely than its parts. */
#pragma once

#include "problem/model.h"

/* Adds one like "a*c = 1.00 ± 0.01", and sets a bit in `involved` for each of its unknowns; nothing
 * if there is none. The draws lie one after another. */
void ridge_name(struct text *out, const struct model *model, const double *draws, int count,
                unsigned *involved);
