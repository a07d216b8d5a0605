/* Where in time the formulas switch, and how long a step may be without leaping a pulse.
 *
 * A step across a switch would be only first-order accurate, and two meshes that both leap a pulse
 * agree with each other. So the steppers start afresh at the end of each stretch. */
#pragma once

#include "scheme/failure.h"

struct stretch {
    double until;
    double longest; /* step */
};

struct timetable {
    const struct stretch *stretches;     /* in order; the last ends the solve */
    double steps;                        /* that their limits call for */
    double forced_heights[LIMIT_FIELDS]; /* roughly how large the terms in t make each field */
    struct failure unresolved; /* a term that no steps can follow, and when; else EXPR_NONE */
};

/* Belongs to one thread. */
struct schedule;

struct schedule *schedule_new(const struct model *model);
void schedule_free(struct schedule *schedule);
/* Valid until the next call. */
const struct timetable *schedule_plan(struct schedule *schedule, const struct theta *theta,
                                      double end);
