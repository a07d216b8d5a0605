/* Smooth marginal densities from draws. */
#pragma once

#include "compare/comparison.h"

/* Of unknown k, from all the kept draws of a finished run. */
struct density marginal_of_run(const struct run *run, int k, double low, double high);
/* The same curve, times the mean weight of those of a few draws that lie near each point. */
struct density marginal_reweighted(const struct density *curve, const double *values,
                                   const double *weights, int count);
