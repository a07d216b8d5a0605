/* What the groups of rows share. */
#pragma once

#include "base/thread.h"
#include "problem/model.h"

#include <math.h>

/* The fastest of the repeats that fit in a third of a second. */
#define BEST_TIME(best, work)                                                                      \
    do {                                                                                           \
        double at = clock_seconds();                                                               \
        const double stop = at + 0.3;                                                              \
        (best) = INFINITY;                                                                         \
        while (at < stop) {                                                                        \
            (work);                                                                                \
            (best) = fmin(best, clock_seconds() - at);                                             \
            at = clock_seconds();                                                                  \
        }                                                                                          \
    } while (0)

enum goal { AT_LEAST, AT_MOST };

/* Frees `work`. */
void row(char *work, double value, const char *unit, enum goal goal, double target);

struct timing {
    double alone, with_estimate, error, steps;
};

/* Takes the model over. */
struct timing time_model(struct model *model, int cells);

/* general.c: a system and a porous medium beside CVODE. */
void measure_general(void);
/* posteriors.c: many unknowns and many rows; and the measurements in a folder, where they are. */
void measure_posteriors(const char *program, double unit);
void measure_laboratory(const char *program, const char *folder, double unit);
