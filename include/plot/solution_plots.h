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
/* A traced quantity at each of its sensors. */
struct figure plot_traces(const struct study *study, const struct observed *data, int field);
/* What is drawn along x, unless none of it is observed, and then what is drawn against t. */
struct field_groups groups_by_axis(const struct model *model, field_set fields);
/* `fields` is one of those groups. */
struct figure plot_residuals(const struct study *study, const struct observed *data,
                             field_set fields);

/* Adds a field's data at one observation time or, for NaN, at all. Nothing if there are none. */
void plot_add_data(struct figure *figure, const struct observed *data, int field, double time,
                   struct series look, const char *label);

/* Likewise against t, at one position or, for NaN, at all. */
void plot_add_readings(struct figure *figure, const struct observed *data, int field, double x,
                       struct series look, const char *label);
/* "x=0.2", with the quantity's name if it is among others or has no x; free it. */
char *sensor_label(const struct model *model, field_set fields, int field, int sensor);
