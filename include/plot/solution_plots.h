/* Figures of the solution and the data. */
#pragma once

#include "plot/fields.h"

/* Observed values, with the model whose observations they follow. `values` may be NULL. */
struct observed {
    const struct model *model;
    double *values;
};

/* At one snapshot, or at an even choice of them. */
struct figure plot_solution(const struct study *study, const struct observed *data, int snapshot);
struct figure plot_residuals(const struct study *study, const struct observed *data);

/* Adds the data at one observation time. */
void plot_add_data(struct figure *figure, const struct observed *data, double time,
                   struct series look, const char *label);
