/* How much of a poor fit the solver's error could explain. */
#pragma once

#include "problem/model.h"
#include "solve/solution.h"

/* No predictions within `estimate` of those behind the residuals, in the norm of the rule, have a
 * higher log-likelihood than this. */
double leeway_log_likelihood(const struct model *model, double sigma, const double *residuals,
                             double estimate);

/* The same from a solve's estimate at each point, for data on the noise's scale. The logarithm of a
 * prediction near zero may err without limit, but only downwards. */
double leeway_by_points(const struct model *model, const struct theta *theta, const double *data,
                        const struct solution *solution);
