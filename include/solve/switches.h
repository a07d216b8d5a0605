/* The times at which a boundary or source switches, as in if(t < 0.1, 1, 0).
 * A step across one would be only first-order accurate, and its error estimate far too small. */
#pragma once

#include "base/isa.h"
#include "problem/model.h"

struct switches;

struct switches *switches_new(const struct model *model, enum isa isa);
void switches_free(struct switches *switches);

/* The switching times before `end`, ascending, then `end`. Valid until the next call. */
const double *switches_locate(struct switches *switches, const struct theta *theta, double end);
