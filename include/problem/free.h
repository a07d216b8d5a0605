/* Free coordinates: each unknown mapped from its prior's support onto the whole line. There a peak
 * is never on an edge, and a product of positive unknowns is a sum. */
#pragma once

#include "problem/model.h"

/* Each returns the logarithm of the Jacobian d(point)/dz. */
double free_to_point(const struct model *model, const double *z, double *point);
double free_from_point(const struct model *model, const double *point, double *z);
/* The prior's log density in the free coordinate. */
double free_log_prior(const struct prior *prior, double z);
/* Half the width of its central two thirds. */
double free_spread(const struct prior *prior);
