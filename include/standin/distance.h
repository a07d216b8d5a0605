/* How far apart two sets of predictions are, in the norm that the estimate and the bound are in. */
#pragma once

#include "problem/model.h"

double distance_between(const struct model *model, const double *one, const double *other);
