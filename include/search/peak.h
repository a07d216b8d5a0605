/* Finds where the posterior is. Chains start there, the surrogate is centred there, and quadrature
 * spreads from there. All in the free coordinates of prior_to_free, where a peak is never on an
 * edge. */
#pragma once

#include "target/posterior.h"

struct peak {
    double z[LIMIT_UNKNOWNS];
    double height;                /* the log density; -INFINITY if the search found nothing */
    double width[LIMIT_UNKNOWNS]; /* the sd along each axis, the others fixed */
    double factor[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS]; /* Cholesky, of the covariance */
};

struct peak_search {
    const struct target *target;
    const struct theta *guess; /* the first climb starts here, the others from prior draws */
    int count;
    int cells;
    bool may_refine; /* past `cells`, while the solver's error could move the peak */
    int threads;
    bool distrusts_coarse; /* climb on no mesh coarser than `cells`, whatever its estimate */
};

struct peaks {
    struct peak *all; /* one per climb; a negligible one is replaced by the best */
    int count;
    const struct peak *best;
    bool several; /* distinct peaks each hold a real share of the posterior */
    long solves;
    struct failures failures;
};

/* False if no point with a finite density was found. Free `all` either way. */
bool peaks_find(const struct peak_search *search, struct peaks *peaks, struct error *error);

/* Returns the logarithm of the Jacobian. */
double peak_to_point(const struct model *model, const double *z, double *point);

/* The sd of unknown k about the peak, in its own units. */
double peak_sd(const struct peak *peak, const struct model *model, int k);

/* A surrogate about the peak, whose error is `share` of the bound there. May be NULL. */
struct surrogate *peak_surrogate(const struct peak *peak, const struct target *target, double share,
                                 double evaluations, int threads);
