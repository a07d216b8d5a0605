/* Finds out why a solve cannot go on. */
#pragma once

#include "scheme/stepper.h"
#include "solve/level.h"

/* False, with the solution's status and failure set, if the initial values are not all finite. */
bool diagnose_initial(const struct time_stepper *stepper, const struct theta *theta,
                      struct solution *solution);

/* Zero-initialise to start a solve. */
struct soundness {
    double time, least_diffusivity[LIMIT_FIELDS]; /* at the last look */
    double least_base[MOST_BASES], largest_base[MOST_BASES];
    double base_time[MOST_BASES]; /* when it was last seen above zero */
};

/* False, likewise, if a D or the base of a fractional power has turned negative. */
bool diagnose_state(struct level *level, const struct time_stepper *stepper,
                    struct soundness *soundness, struct solution *solution);

/* For a stepper that is stuck at its last good state. */
void diagnose_stuck(const struct time_stepper *stepper, const struct theta *theta,
                    struct solution *solution);
