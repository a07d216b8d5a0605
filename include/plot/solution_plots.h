/* Figures of the solution and the data. */
#pragma once

#include "plot/fields.h"

/* Observed values, with the model whose observations they follow. `values` may be NULL. */
struct observed {
    const struct model *model;
    double *values;
};

/* The fields that one figure can show together: by scale at one time, and none at several. */
struct field_groups solution_groups(const struct study *study, int snapshot, field_set fields);
/* At one snapshot, or at an even choice of them. `fields` is one of the groups. */
struct figure plot_solution(const struct study *study, const struct observed *data, int snapshot,
                            field_set fields);
struct figure plot_residuals(const struct study *study, const struct observed *data,
                             field_set fields);

/* Adds a field's data at one observation time or, for NaN, at all. Nothing if there are none. */
void plot_add_data(struct figure *figure, const struct observed *data, int field, double time,
                   struct series look, const char *label);
