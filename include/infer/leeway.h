/* How much of a poor fit the solver's error could explain. */
#pragma once

#include "problem/model.h"

/* No predictions within `estimate` of those behind the residuals, in the norm of the rule, have a
 * higher log-likelihood than this. */
double leeway_log_likelihood(const struct model *model, double sigma, const double *residuals,
                             double estimate);
