/* What a long computation is doing: one thread tells it, and another shows it. */
#pragma once

#include "infer/run.h"

struct progress {
    pthread_mutex_t mutex; /* guards the rest */
    const struct run *run;
    const char *stage;
    int done, total;
};

void progress_init(struct progress *progress);
void progress_free(struct progress *progress);

/* The next three do nothing to a NULL progress. The first two replace what was told before. */

/* A run tells its own progress, and must outlive the following. A NULL run leaves nothing told. */
void progress_follow(struct progress *progress, const struct run *run);
/* `stage` is a constant string. It has `total` steps, or 0 if they cannot be counted. */
void progress_begin(struct progress *progress, const char *stage, int total);
void progress_step(struct progress *progress);

/* False if there is nothing to tell. */
bool progress_describe(struct text *out, struct progress *progress);
