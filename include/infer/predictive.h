/* The posterior predictive band: where a new measurement would fall. */
#pragma once

#include "infer/run.h"
#include "solve/curves.h"

/* Over time for a quantity with sensors, and otherwise along x: at the last time it is observed. */
struct predictive {
    struct curves curves;
    double *low, *high; /* 5% and 95%, for each entry */
};

/* From an even choice of a finished run's kept draws. NULL if they are too few, or if cancelled. */
struct predictive *predictive_new(const struct run *run, const struct cancel *cancel);
void predictive_free(struct predictive *band);
