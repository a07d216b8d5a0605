#include "plot/solution_plots.h"

#include "base/memory.h"
#include "problem/bound.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>

enum { MOST_POINTS = 4000 };

static bool explain_failure(struct figure *figure, const struct study *study)
{
    if (study->solution.status == SOLVE_DONE)
        return false;
    struct text reason = {0};
    text_add(&reason, "No solution: ");
    solution_explain(&reason, study->model, &study->solution);
    figure->message = text_take(&reason);
    return true;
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
    const int stride = 1 + count / MOST_POINTS;
    look.kind = SERIES_POINTS;
    if (observations->count > 200 && look.unlisted) /* a crowd of glyphs hides the curves */
        look.glyph = 0;
    struct series *series =
        count ? figure_add(figure, look, label, (count + stride - 1) / stride) : NULL;
    for (int i = 0; series && i < series->count; i++) {
        series->x[i] = observations->x[observations->point[rows[i * stride]]];
        series->y[i] = data->values[rows[i * stride]];
    }
    free(rows);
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
    const double *u = study->snapshots[int_clamp(snapshot, 0, study->snapshot_count - 1)].u;
    struct extent ranges[LIMIT_FIELDS];
    for (int k = 0; k < study->model->equation.field_count; k++)
        gsl_stats_minmax(&ranges[k].low, &ranges[k].high, snapshot_field(study, u, k), 1,
                         (size_t)study->solution.cells + 1);
    return fields_by_scale(fields, ranges);
}

static void add_profile(struct figure *figure, const struct study *study, const double *all,
                        int field, struct series look, const char *label)
{
    figure_add_xy(figure, look, label, study->x, snapshot_field(study, all, field),
                  study->solution.cells + 1);
}

static void add_all_times(struct figure *figure, const struct study *study,
                          const struct observed *data, int field)
{
    const struct profile *start = &study->model->equation.fields[field].profile;
    if (start->count > 0)
        figure_add_xy(figure, (struct series){.ink = INK_PLAIN, .stroke = STROKE_DOTTED}, "t=0",
                      start->x, start->u, start->count);
    for (int place = 0; place < int_min(study->snapshot_count, SERIES_INKS); place++) {
        const int snapshot = chosen_snapshot(study, place);
        char *label = string_format("t=%s", number_short(snapshot_time(study, snapshot)).text);
        add_profile(figure, study, study->snapshots[snapshot].u, field, nth_curve_look(place),
                    label);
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
    add_profile(figure, study, shown->u, field, numeric_look, "numerical");
    if (shown->reference)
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
    if (explain_failure(&figure, study))
        return figure;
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

struct figure plot_residuals(const struct study *study, const struct observed *data,
                             field_set fields)
{
    const struct model *model = study->model;
    struct figure figure = plot_of_fields(model, "residuals", fields, "(data − ", ") / σ");
    if (fields_are_several(fields))
        snprintf(figure.title, sizeof figure.title, "(data − model) / σ");
    if (explain_failure(&figure, study) || !data->values || data->model != model)
        return figure;
    struct observed residuals = {model, NEW(double, model->observations.count)};
    for (int i = 0; i < model->observations.count; i++)
        residuals.values[i] = (data->values[i] - study->predictions[model->observations.point[i]]) /
                              model_sigma(model);
    if (!fields_are_several(fields))
        add_residuals_by_time(&figure, study, &residuals, fields_first(fields));
    for (int k = 0; k < LIMIT_FIELDS && fields_are_several(fields); k++)
        if (fields & FIELD_BIT(k))
            plot_add_data(&figure, &residuals, k, NAN, field_points_look(k), field_name(model, k));
    if (figure.count == 0)
        figure.message = string_copy("This field is not observed.");
    else
        figure_add_xy(&figure, (struct series){.kind = SERIES_LEVEL, .ink = INK_FAINT}, "0, ±2",
                      (const double[]){NAN, NAN, NAN}, (const double[]){-2, 0, 2}, 3);
    free(residuals.values);
    return figure;
}
