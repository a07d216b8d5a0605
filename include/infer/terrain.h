/* How a run's draws fall on the posterior's peaks. */
#pragma once

#include "search/pilot.h"

struct summit {
    double weight;
    double point[LIMIT_UNKNOWNS];
};

struct terrain {
    struct summit summits[PEAKS_MOST]; /* the heaviest first */
    int count;
    bool crowded;  /* there may be more peaks than the search keeps */
    bool lost;     /* see struct chart */
    double *draws; /* an even choice of those on the heaviest, one after another */
    int draw_count;
};

struct run;
/* Peaks that the mixture joins without a gap count as one. Free the draws. */
struct terrain terrain_of(const struct run *run, const struct peaks *peaks,
                          const struct mixture *mixture);
