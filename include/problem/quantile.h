/* Quantiles of the gamma and beta distributions, for any shapes above 0, in bounded time and to
 * a thousandth of an sd or better. GSL's own inversions hang or give up at extreme shapes. */
#pragma once

/* For rate 1. */
double quantile_gamma(double p, double shape);
double quantile_beta(double p, double a, double b);
