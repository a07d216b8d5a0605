#include "plot/solution_plots.h"

#include "base/memory.h"
#include "problem/bound.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>

enum { MOST_POINTS = 4000 };

/* If there is no solution, makes the reason the figure's message. */
static bool explains_failure(struct figure *figure, const struct study *study)
{
    if (study->solution.status == SOLVE_DONE)
        return false;
    struct text reason = {0};
    text_add(&reason, "No solution: ");
    solution_explain(&reason, study->model, &study->solution);
    figure->message = text_take(&reason);
    return true;
}

/* Frees the rows. */
static void add_rows(struct figure *figure, const struct observed *data, int *rows, int count,
                     bool over_time, struct series look, const char *label)
{
    const struct observations *observations = &data->model->observations;
    const int stride = 1 + count / MOST_POINTS;
    look.kind = SERIES_POINTS;
    if (observations->count > 200 &&
        (look.unlisted || over_time)) /* a crowd of glyphs hides the curves */
        look.glyph = 0;
    struct series *series =
        count ? figure_add(figure, look, label, (count + stride - 1) / stride) : NULL;
    for (int i = 0; series && i < series->count; i++) {
        const int point = observations->point[rows[i * stride]];
        series->x[i] = over_time ? observations->times[observations_time_of(observations, point)]
                                 : observations->x[point];
        series->y[i] = data->values[rows[i * stride]];
    }
    free(rows);
}

void plot_add_data(struct figure *figure, const struct observed *data, int field, double time,
                   struct series look, const char *label)
{
    if (!data || !data->values)
        return;
    const struct observations *observations = &data->model->observations;
    int index = 0;
    while (index < observations->time_count && observations->times[index] != time)
        index++;
    const int from = isnan(time) ? 0 : observations->first[index];
    const int to = observations->first[int_min(index + 1, observations->time_count)];
    int *rows = NEW(int, observations->count), count = 0;
    for (int i = 0; i < observations->count; i++) {
        const int point = observations->point[i];
        if (point >= from && point < to && observations->quantity[point] == field)
            rows[count++] = i;
    }
    add_rows(figure, data, rows, count, false, look, label);
}

void plot_add_readings(struct figure *figure, const struct observed *data, int field, double x,
                       struct series look, const char *label)
{
    if (!data || !data->values)
        return;
    const struct observations *observations = &data->model->observations;
    int *rows = NEW(int, observations->count), count = 0;
    for (int i = 0; i < observations->count; i++) {
        const int point = observations->point[i];
        if (observations->quantity[point] == field && (isnan(x) || observations->x[point] == x))
            rows[count++] = i;
    }
    add_rows(figure, data, rows, count, true, look, label);
}

/* Nothing for NULL. */
static void add_curve(struct figure *figure, const struct study *study, const struct curve *curve,
                      struct series look, const char *label)
{
    if (curve && study->curve_values)
        figure_add_xy(figure, look, label, study->curves.along + curve->first,
                      study->curve_values + curve->first, curve->count);
}

/* The snapshot shown in a place of SERIES_INKS, or fewer. */
static int chosen_snapshot(const struct study *study, int place)
{
    return (place + 1) * study->snapshot_count / int_min(study->snapshot_count, SERIES_INKS) - 1;
}

static bool shows_several_times(const struct study *study, int snapshot)
{
    return snapshot == ALL_TIMES && study->snapshot_count > 1;
}

struct field_groups solution_groups(const struct study *study, int snapshot, field_set fields)
{
    if (study->solution.status != SOLVE_DONE) /* the reason is told once */
        return (struct field_groups){{fields}, 1};
    if (shows_several_times(study, snapshot))
        return fields_apart(fields);
    const field_set measures = fields & ~fields_all(study->model);
    const double *u = study->snapshots[int_clamp(snapshot, 0, study->snapshot_count - 1)].u;
    struct extent ranges[LIMIT_FIELDS];
    for (int k = 0; k < study->model->equation.field_count; k++)
        gsl_stats_minmax(&ranges[k].low, &ranges[k].high, snapshot_field(study, u, k), 1,
                         (size_t)study->solution.cells + 1);
    struct field_groups groups = fields_by_scale(fields & ~measures, ranges);
    for (int k = 0; k < LIMIT_QUANTITIES; k++)
        if (measures & FIELD_BIT(k))
            groups.sets[groups.count++] = FIELD_BIT(k);
    return groups;
}

static void add_profile(struct figure *figure, const struct study *study, const double *all,
                        int field, struct series look, const char *label)
{
    figure_add_xy(figure, look, label, study->x, snapshot_field(study, all, field),
                  study->solution.cells + 1);
}

static void add_numerical(struct figure *figure, const struct study *study, int snapshot, int field,
                          struct series look, const char *label)
{
    if (model_is_measure(study->model, field))
        add_curve(figure, study,
                  curves_find(&study->curves, field, false, snapshot_time(study, snapshot)), look,
                  label);
    else
        add_profile(figure, study, study->snapshots[snapshot].u, field, look, label);
}

static void add_all_times(struct figure *figure, const struct study *study,
                          const struct observed *data, int field)
{
    const struct profile *start = model_is_measure(study->model, field)
                                      ? NULL
                                      : &study->model->equation.fields[field].profile;
    if (start && start->count > 0)
        figure_add_xy(figure, (struct series){.ink = INK_PLAIN, .stroke = STROKE_DOTTED}, "t=0",
                      start->x, start->u, start->count);
    for (int place = 0; place < int_min(study->snapshot_count, SERIES_INKS); place++) {
        const int snapshot = chosen_snapshot(study, place);
        char *label = string_format("t=%s", number_short(snapshot_time(study, snapshot)).text);
        add_numerical(figure, study, snapshot, field, nth_curve_look(place), label);
        struct series points = nth_points_look(place);
        points.unlisted = true;
        plot_add_data(figure, data, field, snapshot_time(study, snapshot), points, label);
        free(label);
    }
}

static void add_alone(struct figure *figure, const struct study *study, const struct observed *data,
                      int snapshot, int field)
{
    const struct snapshot *shown = &study->snapshots[snapshot];
    add_numerical(figure, study, snapshot, field, numeric_look, "numerical");
    if (shown->reference && !model_is_measure(study->model, field))
        add_profile(figure, study, shown->reference, field, exact_look,
                    reference_name(study->reference));
    plot_add_data(figure, data, field, snapshot_time(study, snapshot),
                  (struct series){.ink = INK_DATA, .glyph = U'•'}, "data");
}

/* An exact solution lies under the field's own curve, and so shows only where the two part. */
static void add_among_others(struct figure *figure, const struct study *study,
                             const struct observed *data, int snapshot, int field)
{
    const struct snapshot *shown = &study->snapshots[snapshot];
    const char *name = field_name(study->model, field);
    char *exact = string_format("%s exact", name), *measured = string_format("%s data", name);
    if (study->reference == REFERENCE_EXACT)
        add_profile(figure, study, shown->reference, field,
                    (struct series){.ink = INK_PLAIN, .stroke = STROKE_DOTTED, .unlisted = true},
                    exact);
    add_profile(figure, study, shown->u, field, field_curve_look(study->model, field), name);
    plot_add_data(figure, data, field, snapshot_time(study, snapshot), field_points_look(field),
                  measured);
    free(exact);
    free(measured);
}

struct figure plot_solution(const struct study *study, const struct observed *data, int snapshot,
                            field_set fields)
{
    const bool all_times = shows_several_times(study, snapshot),
               together = fields_are_several(fields);
    snapshot = int_clamp(snapshot, 0, study->snapshot_count - 1);
    char *after = string_format(
        together ? " at t = %s" : "(x, %s)",
        all_times && !together ? "t" : number_short(snapshot_time(study, snapshot)).text);
    struct figure figure =
        plot_of_fields(study->model, all_times ? "solutions" : "solution", fields, "", after);
    free(after);
    if (explains_failure(&figure, study))
        return figure;
    if (!together)
        plot_name_values(&figure, study->model, fields_first(fields));
    if (all_times)
        add_all_times(&figure, study, data, fields_first(fields));
    else if (!together)
        add_alone(&figure, study, data, snapshot, fields_first(fields));
    for (int k = 0; k < LIMIT_FIELDS && together && !all_times; k++)
        if (fields & FIELD_BIT(k))
            add_among_others(&figure, study, data, snapshot, k);
    if (together && study->reference == REFERENCE_EXACT)
        figure_add(&figure, (struct series){.ink = INK_PLAIN, .stroke = STROKE_DOTTED}, "exact", 0);
    return figure;
}

static void add_residuals_by_time(struct figure *figure, const struct study *study,
                                  const struct observed *residuals, int field)
{
    for (int place = 0; place < int_min(study->snapshot_count, SERIES_INKS); place++) {
        const double time = snapshot_time(study, chosen_snapshot(study, place));
        char *label = string_format("t=%s", number_short(time).text);
        plot_add_data(figure, residuals, field, time, nth_points_look(place), label);
        free(label);
    }
}

struct field_groups groups_by_axis(const struct model *model, field_set fields)
{
    const field_set observed = fields & fields_observed(model),
                    traced = fields & fields_traced(model);
    struct field_groups groups = {.count = 0};
    if (!traced || observed & ~traced)
        groups.sets[groups.count++] = fields & ~traced;
    if (traced)
        groups.sets[groups.count++] = traced;
    return groups;
}

char *sensor_label(const struct model *model, field_set fields, int field, int sensor)
{
    const struct quantity *quantity = &model->quantities[field];
    if (!quantity->has_x)
        return string_copy(quantity->name);
    return string_format("%s%sx=%s", fields_are_several(fields) ? quantity->name : "",
                         fields_are_several(fields) ? " " : "",
                         number_short(quantity->sensors[sensor]).text);
}

static void add_residuals_by_sensor(struct figure *figure, const struct observed *residuals,
                                    field_set fields)
{
    const struct model *model = residuals->model;
    for (int k = 0, place = 0; k < model->quantity_count; k++)
        for (int i = 0; fields & FIELD_BIT(k) && i < model->quantities[k].sensor_count; i++) {
            char *label = sensor_label(model, fields, k, i);
            plot_add_readings(figure, residuals, k, model->quantities[k].sensors[i],
                              nth_points_look(place++), label);
            free(label);
        }
}

/* In units of each row's own sigma, on the scale where the noise is added. */
static struct observed residuals_of(const struct study *study, const struct observed *data)
{
    const struct model *model = study->model;
    const struct observed residuals = {model, NEW(double, model->observations.count)};
    for (int i = 0; i < model->observations.count; i++)
        residuals.values[i] =
            (noise_scaled(&model->noise, data->values[i]) -
             noise_scaled(&model->noise, study->predictions[model->observations.point[i]])) /
            model_row_sigma(model, &model->theta, i);
    return residuals;
}

struct figure plot_residuals(const struct study *study, const struct observed *data,
                             field_set fields)
{
    const struct model *model = study->model;
    const bool logarithmic = model->noise.logarithmic, traced = fields & fields_traced(model);
    struct figure figure = plot_of_fields(model, "residuals", fields,
                                          logarithmic ? "log(data / " : "(data − ", ") / σ");
    if (fields_are_several(fields))
        snprintf(figure.title, sizeof figure.title, "%smodel) / σ",
                 logarithmic ? "log(data / " : "(data − ");
    if (traced)
        plot_against_time(&figure, model);
    if (explains_failure(&figure, study) || !data->values || data->model != model)
        return figure;
    const struct observed residuals = residuals_of(study, data);
    if (traced)
        add_residuals_by_sensor(&figure, &residuals, fields);
    else if (!fields_are_several(fields))
        add_residuals_by_time(&figure, study, &residuals, fields_first(fields));
    else
        for (int k = 0; k < model->quantity_count; k++)
            if (fields & FIELD_BIT(k))
                plot_add_data(&figure, &residuals, k, NAN, field_points_look(k),
                              field_name(model, k));
    if (figure.count == 0)
        figure.message = string_copy("This field is not observed.");
    else
        figure_add_xy(&figure, (struct series){.kind = SERIES_LEVEL, .ink = INK_FAINT}, "0, ±2",
                      (const double[]){NAN, NAN, NAN}, (const double[]){-2, 0, 2}, 3);
    free(residuals.values);
    return figure;
}

struct figure plot_traces(const struct study *study, const struct observed *data, int field)
{
    const struct model *model = study->model;
    const struct quantity *quantity = &model->quantities[field];
    struct figure figure = plot_of_fields(model, "traces", FIELD_BIT(field), "", " over time");
    plot_against_time(&figure, model);
    if (explains_failure(&figure, study))
        return figure;
    plot_name_values(&figure, model, field);
    const bool alone = quantity->sensor_count == 1;
    for (int i = 0; i < quantity->sensor_count; i++) {
        char *label = quantity->has_x ? sensor_label(model, FIELD_BIT(field), field, i)
                                      : string_copy("numerical");
        struct series points =
            alone ? (struct series){.ink = INK_DATA, .glyph = U'•'} : nth_points_look(i);
        points.unlisted = !alone;
        add_curve(&figure, study, curves_find(&study->curves, field, true, quantity->sensors[i]),
                  alone ? numeric_look : nth_curve_look(i), label);
        plot_add_readings(&figure, data, field, quantity->sensors[i], points,
                          alone ? "data" : label);
        free(label);
    }
    return figure;
}
