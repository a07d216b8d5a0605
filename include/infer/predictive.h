/* The posterior predictive band: where a new measurement at the last time would fall. */
#pragma once

#include "infer/run.h"

enum { PREDICTIVE_POINTS = 61 };

struct predictive {
    double x[PREDICTIVE_POINTS];
    struct {
        double low[PREDICTIVE_POINTS], high[PREDICTIVE_POINTS]; /* 5% and 95% */
    } fields[LIMIT_FIELDS];
};

/* From an even choice of a finished run's kept draws. NULL if there are too few, or if cancelled.
 */
struct predictive *predictive_new(const struct run *run, const struct cancel *cancel);
