/* Moving through a recorded run. */
#pragma once

#include "infer/run.h"

/* Zero-initialise to follow the run's end. */
struct replay {
    bool active; /* showing the run up to `position` */
    bool playing;
    double position; /* in iterations */
    int speed;       /* a step on the ladder of speeds */
    int chain;       /* whose steps are shown */
    int event;       /* the refinement jumped to, from 1; 0 after any other move */
};

int replay_until(const struct replay *replay, const struct run *run);
/* Iterations a second. */
double replay_rate(const struct replay *replay);
/* Is it slow enough to show single steps? */
bool replay_shows_steps(const struct replay *replay);

/* Back to following the run's end. The speed is kept. */
void replay_leave(struct replay *replay);
void replay_seek(struct replay *replay, const struct run *run, double position);
void replay_toggle(struct replay *replay, const struct run *run);
void replay_change_speed(struct replay *replay, int by);
void replay_advance(struct replay *replay, const struct run *run, double seconds);
/* To the next (1) or previous (-1) refinement, wrapping round. False if there is none. */
bool replay_jump(struct replay *replay, const struct run *run, int direction);

/* Tells the refinement or the step at the position, under a title. */
void replay_narrate(const struct replay *replay, const struct run *run, struct text *title,
                    struct text *story);
