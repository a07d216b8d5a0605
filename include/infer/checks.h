/* The checks of a finished run. */
#pragma once

#include "base/thread.h"

enum check_id {
    CHECK_CHAINS,
    CHECK_BOUND,
    CHECK_AUDIT,
    CHECK_FIT,
    CHECK_PATTERN,
    CHECK_EDGE,
    CHECK_LEARNED,
    CHECK_RIDGE,
    CHECK_PEAKS,
    CHECK_COUNT
};

/* From the best to the worst. */
enum check_state {
    CHECK_PASSED,
    CHECK_WARNS,  /* failed, but the run may still be trusted */
    CHECK_UNMADE, /* the run ended too soon for it */
    CHECK_FAILED,
};

struct check {
    const char *name;
    enum check_state state;
    char *message; /* what was found and, unless it passed, what to try */
};

struct run;

/* Fills in the run's checks, once it has its summaries. */
void checks_make(struct run *run, const struct cancel *cancel);
/* The check that matters most; NULL if all passed. */
const struct check *checks_worst(const struct run *run);
/* One column wide. */
const char *check_mark(enum check_state state);
