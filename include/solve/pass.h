/* One pass over the time span with one stepper. Internal to solve/. */
#pragma once

#include "scheme/schedule.h"
#include "solve/gauge.h"
#include "solve/level.h"

/* What each kink of a series adds to the implicit stepper's limit. */
#define MOST_STEPS_PER_KINK 200.0

struct pass {
    const struct solve_request *request;
    const struct observations *observations;
    struct level *level;
    const struct initial *initial;
    struct gauge *gauge, *start_gauge; /* NULL without measures */
    const struct cuts *cuts;
    const struct timetable *timetable;
    enum stepper kind;
    bool may_decline;    /* give up as SOLVE_TOO_LONG if Cash-Karp is not cheap */
    double planned_most; /* Cash-Karp steps, beyond which it does not start */
    struct step_options options;
    double *predictions, *estimates, *scaled, *counted; /* vectors */
};

struct solution pass_run(const struct pass *pass);
