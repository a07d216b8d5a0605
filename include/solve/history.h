/* The solution over all of space and time, sampled evenly for plots. */
#pragma once

#include "solve/solver.h"

enum { HISTORY_POSITIONS = 121, HISTORY_TIMES = 61 };

struct history {
    const struct model *model;
    struct observations grid;
    double *u;     /* by time, field and position; NaN from where the solve failed */
    double *exact; /* likewise; NULL without an exact solution */
};

static inline int history_index(const struct history *history, int time, int field, int position)
{
    return history->grid.first[time] + field * HISTORY_POSITIONS + position;
}

struct history *history_new(const struct model *model, struct solver *solver,
                            const struct cancel *cancel);
void history_free(struct history *history);
