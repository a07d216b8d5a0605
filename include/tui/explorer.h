/* The explorer's main loop. */
#pragma once

#include "state/lesson.h"

struct explorer_options {
    const struct model *model;
    struct lesson *lesson; /* taken over; may be NULL */
    bool choose_lesson;
    bool ascii;
};

/* Returns the exit code: 2, with the error set, if the terminal cannot show it. */
int explorer_run(const struct explorer_options *options, struct error *error);
