/* Where an unknown's posterior stands in its prior. */
#pragma once

#include "check/diagnostics.h"
#include "problem/prior.h"

enum standing {
    STANDING_INSIDE,
    STANDING_UNMOVED, /* it is the prior */
    STANDING_AT_LOW,  /* it presses on that limit */
    STANDING_AT_HIGH,
    STANDING_IN_TAIL,
};

enum standing standing_of(const struct prior *prior, const struct summary *posterior);
