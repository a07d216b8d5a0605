/* Figures of the solution and its error. */
#pragma once

#include "plot/figure.h"
#include "solve/convergence.h"
#include "solve/history.h"

/* Observed values, with the model whose observations they follow. `values` may be NULL. */
struct observed {
    const struct model *model;
    double *values;
};

enum { ALL_TIMES = -1 };

/* At one snapshot, or at an even choice of them. */
struct figure plot_solution(const struct study *study, const struct observed *data, int snapshot);
/* For ALL_TIMES, the largest over the snapshots. */
struct figure plot_error_along(const struct study *study, int snapshot);
struct figure plot_residuals(const struct study *study, const struct observed *data);
struct figure plot_over_time(const struct history *history);
struct figure plot_heat_map(const struct history *history);
struct figure plot_convergence(const struct convergence *convergence);

/* Adds the data at one observation time. */
void plot_add_data(struct figure *figure, const struct observed *data, double time,
                   struct series look, const char *label);
