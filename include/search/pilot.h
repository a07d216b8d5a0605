/* Learns the posterior's shape before the chains start: it fits a guide to solves about the peaks,
 * walks on that, solves where the walk went, and fits again until the two agree. */
#pragma once

#include "search/peak.h"
#include "standin/guide.h"

struct chart {
    struct guide *guide; /* with the mixture that jumps draw from */
    double acceptance;   /* that the last solves promise for its proposals */
    double log_thinness; /* how much more room a bell along the axes would take than it does */
    bool lost;           /* on a curved ridge that the guide never came to follow */
    long solves;
};

/* Free its guide. */
struct chart pilot_explore(const struct target *target, const struct peaks *peaks, int threads);
