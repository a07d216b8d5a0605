/* Finds out why a solve cannot go on. */
#pragma once

#include "scheme/stepper.h"
#include "solve/solution.h"

/* False, with the solution's status and failure set, if the initial values are not all finite. */
bool diagnose_initial(const struct time_stepper *stepper, const struct theta *theta,
                      struct solution *solution);

/* For a stepper that is stuck at its last good state. */
void diagnose_stuck(const struct time_stepper *stepper, const struct theta *theta,
                    struct solution *solution);
