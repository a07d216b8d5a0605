/* Finds where the posterior is. Chains start there, stand-ins are built there, and quadrature
 * spreads from there. All in free coordinates. */
#pragma once

#include "standin/bell.h"
#include "target/posterior.h"

enum { PEAKS_MOST = 16 };

struct peak {
    struct bell bell;
    double height; /* the log density at its centre */
};

struct peak_search {
    const struct target *target;
    const struct theta *guess; /* one climb starts here */
    int cells;
    int threads;
    bool brief;            /* the guess is good, so look at little else */
    bool may_refine;       /* past `cells`, while the solver's error could move the peak */
    bool distrusts_coarse; /* climb on no mesh coarser than `cells`, whatever its estimate */
};

/* All that are distinct and not negligible, weightiest first. On a ridge, several may be one. */
struct peaks {
    struct peak all[PEAKS_MOST];
    int count;
    int cells; /* on which they stand */
    long solves;
    struct failures failures;
};

/* NULL if no point with a finite density was found. Free the result. */
struct peaks *peaks_find(const struct peak_search *search, struct error *error);

/* By Laplace's method, up to a constant. */
static inline double peak_log_mass(const struct peak *peak)
{
    return peak->height + peak->bell.log_volume;
}

/* A surrogate about the peak, whose error is `share` of the bound there. May be NULL. */
struct surrogate *peak_surrogate(const struct peak *peak, const struct target *target, double share,
                                 double evaluations, int threads);
