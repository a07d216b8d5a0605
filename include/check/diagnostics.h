/* Summaries of draws, as in Vehtari, Gelman, Simpson, Carpenter and Bürkner, Bayesian Analysis 16
 * (2021), 667-718. */
#pragma once

/* NaN where the draws are too few or constant. */
struct summary {
    double mean, sd, q05, q50, q95;
    double mcse; /* of the mean */
    double ess_bulk, ess_tail, rhat;
    double autocorrelation_time;
};

/* `draws` holds the chains one after another, each of `length` draws. */
struct summary summarise(const double *draws, int chains, int length, int threads);

/* The effective sample size for the mean. */
double effective_size(const double *draws, int chains, int length);
