/* Lessons: text files of steps. pdewalk-problem(5) gives the format. */
#pragma once

#include "problem/model.h"

enum { LESSON_NO_REPLAY = -2, LESSON_FIRST_REFINEMENT = -1 };

struct lesson_step {
    const struct model *model; /* with the statements of all steps so far */
    int view, variant;         /* from 0 */
    char *select;              /* a control's name, or NULL */
    char *field;               /* the one to show alone, or NULL */
    bool run, pin;
    int replay; /* an iteration, or one of the above */
    struct text caption;
};

struct lesson {
    char *title;
    struct lesson_step *steps;
    int count;
};

/* A built-in lesson or a file, checked to its end. NULL on failure. */
struct lesson *lesson_load(const char *name, struct error *error);
void lesson_free(struct lesson *lesson);
