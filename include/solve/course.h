/* The state of a pass, shared by the files that advance it and that read it. Internal to solve/. */
#pragma once

#include "solve/diagnose.h"
#include "solve/pass.h"

/* A stepper, and the stretch that it is in. */
struct track {
    struct time_stepper *stepper; /* NULL if it is not needed, or has failed */
    const struct stretch *stretch;
};

struct course {
    const struct pass *pass;
    struct time_stepper *fine;
    const struct stretch *stretch;
    struct track coarse, third, check;
    struct transport *transport; /* NULL without an estimate */
    double span;                 /* until the next look */
    double restarted;
    double settled;  /* when a jump at the last restart will have spread over a few cells */
    int rough_looks; /* before then, with a large change */
    bool was_rough;
    struct soundness soundness;
    double worst; /* the estimate behind the solution's parts and its doubt */
    /* Of times that lie far closer than the steps, only some get a look and an estimate. Those
     * between two of them take the larger of both. These are the indices of the last, and of the
     * next. */
    int looked, next_look;
    struct solution solution;
};

/* pass.c */
struct track course_start(const struct course *course, enum grid grid, enum stepper kind);
/* Brings another mesh up to the fine one's time. False only if cancelled. */
bool course_catch_up(struct course *course, struct track *track);

/* reading.c: the predictions and their estimates at one observation time. */
void course_read(struct course *course, int time_index);

/* The predictions alone, at a time between two looks. */
void course_glance(struct course *course, int time_index);

/* Once all are read: puts them on the noise's scale, and takes the norm of the rule. */
void course_sum_up(struct course *course);
