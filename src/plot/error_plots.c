#include "plot/error_plots.h"

#include "base/memory.h"
#include "plot/solution_plots.h"
#include "problem/bound.h"

#include <math.h>
#include <stdio.h>

static const struct series bound_look = {.kind = SERIES_LEVEL, .ink = INK_BOUND};

/* One field's estimate at each node, or its error: the largest over the snapshots shown. */
static void add_largest(struct figure *figure, const struct study *study, int snapshot, int field,
                        bool estimated, struct series look, const char *label)
{
    const int nodes = study->solution.cells + 1;
    struct series *series = figure_add(figure, look, label, nodes);
    doubles_copy(series->x, study->x, nodes);
    for (int n = 0; n < study->snapshot_count; n++) {
        const struct snapshot *own = &study->snapshots[n];
        if ((snapshot != ALL_TIMES && snapshot != n) || !(snapshot_time(study, n) > 0))
            continue;
        for (int i = 0, at = field * nodes; i < nodes; i++, at++)
            series->y[i] =
                real_max(series->y[i],
                         estimated ? own->estimate[at] : fabs(own->u[at] - own->reference[at]));
    }
}

static void add_curves(struct figure *figure, const struct study *study, int snapshot,
                       field_set fields)
{
    const bool finite = isfinite(study->solution.estimate), together = fields_are_several(fields);
    for (int k = 0; k < LIMIT_FIELDS && finite; k++)
        if (fields & FIELD_BIT(k))
            add_largest(figure, study, snapshot, k, true,
                        together ? field_curve_look(study->model, k) : numeric_look,
                        together ? field_name(study->model, k) : "estimated");
    if (study->reference != REFERENCE_NONE && !together)
        add_largest(figure, study, snapshot, fields_first(fields), false, exact_look,
                    reference_name(study->reference));
}

/* One for each observation, as the bound counts it; free the values. */
static struct observed weighed(const struct study *study, const double *at_points)
{
    const struct model *model = study->model;
    const struct observed errors = {model, NEW(double, model->observations.count)};
    for (int i = 0; i < model->observations.count; i++)
        errors.values[i] = fabs(at_points[model->observations.point[i]]);
    model_weigh(model, &model->theta, errors.values);
    return errors;
}

/* The estimates at the data. The legend names them once. */
static void add_observations(struct figure *figure, const struct study *study, int snapshot,
                             field_set fields)
{
    const struct observed estimates = weighed(study, study->counted);
    const double time = snapshot == ALL_TIMES
                            ? NAN
                            : snapshot_time(study, int_min(snapshot, study->snapshot_count - 1));
    const int curves = figure->count;
    for (int k = 0; k < LIMIT_QUANTITIES; k++) {
        if (!(fields & FIELD_BIT(k)))
            continue;
        char *label = string_format("%s at data", field_name(study->model, k));
        plot_add_data(figure, &estimates, k, time,
                      (struct series){.ink = fields_are_several(fields) ? field_ink(k) : INK_DATA,
                                      .glyph = U'•',
                                      .unlisted = true},
                      label);
        free(label);
    }
    if (figure->count > curves)
        figure_add(figure,
                   (struct series){.kind = SERIES_POINTS,
                                   .ink = INK_DATA,
                                   .glyph = figure->series[curves].glyph},
                   "at data", 0);
    free(estimates.values);
}

/* The root mean square is over every field and time, so it may lie far above what is shown. */
static void add_levels(struct figure *figure, const struct study *study)
{
    const struct model *model = study->model;
    const bool sharp = model->rule == RULE_SHARP;
    const double bound = model_explored_bound(model), rms = study->solution.estimate;
    double highest = 0;
    for (int i = 0; i < figure->count; i++)
        highest = fmax(highest, doubles_norm(figure->series[i].y, figure->series[i].count));
    /* A level far above the error would flatten the curves, so it is then only named. */
    struct series look = {
        .ink = INK_PLAIN, .stroke = STROKE_DOTTED, .background = rms > 4 * highest};
    if (sharp && isfinite(rms))
        figure_add_xy(figure, look, look.background ? "rms (above)" : "rms",
                      (const double[]){figure->x.low, figure->x.high}, (const double[]){rms, rms},
                      2);
    look = bound_look;
    look.background = highest > 0 && bound > 4 * highest;
    static const char *const labels[2][2] = {{"bound B", "B (above)"},
                                             {"B on rms", "B on rms (above)"}};
    figure_add_rule(figure, look, labels[sharp][look.background], bound);
}

/* False, with a message, if there is nothing to draw. */
static bool begin_error_plot(struct figure *figure, const struct study *study)
{
    figure->y.from_zero = true;
    if (study->solution.status != SOLVE_DONE)
        figure->message = string_copy("There is no estimate without a solution.");
    else if (!isfinite(study->solution.estimate))
        figure_add(figure, numeric_look, "estimate: infinite", 0);
    return !figure->message;
}

static const char *error_words(const struct model *model)
{
    return !model->one_sigma          ? "weighted |error|"
           : model->noise.logarithmic ? "relative |error|"
                                      : "|error|";
}

struct figure plot_error_along(const struct study *study, int snapshot, field_set fields)
{
    const struct model *model = study->model;
    /* The curves are in the fields' own units, which the bound is not if rows are weighed. */
    const field_set curved = model_has_plain_noise(model) ? fields & fields_all(model) : 0;
    struct figure figure = plot_of_fields(model, "error", fields, "|error| of ", "");
    if (!model_has_plain_noise(model))
        snprintf(figure.title, sizeof figure.title, "%s at the data", error_words(model));
    else if ((fields & fields_all(model)) == fields_all(model))
        snprintf(figure.title, sizeof figure.title, "%s",
                 fields_are_several(fields) ? "estimated |error|" : "|error| along x");
    if (!begin_error_plot(&figure, study))
        return figure;
    if (curved)
        add_curves(&figure, study, snapshot, curved);
    if ((model->rule == RULE_SHARP || curved != fields) && isfinite(study->solution.estimate))
        add_observations(&figure, study, snapshot, fields);
    add_levels(&figure, study);
    return figure;
}

/* At each time, the largest over the rows of these quantities. Frees the values. */
static void add_largest_by_time(struct figure *figure, struct observed errors, field_set fields,
                                struct series look, const char *label)
{
    const struct observations *observations = &errors.model->observations;
    struct series *series = figure_add(figure, look, label, observations->time_count);
    doubles_fill(series->y, -1, series->count); /* stays so at a time without such rows */
    for (int i = 0; i < observations->count; i++) {
        const int point = observations->point[i], n = observations_time_of(observations, point);
        if (fields & FIELD_BIT(observations->quantity[point]))
            series->y[n] = real_max(series->y[n], errors.values[i]);
    }
    series->count = 0;
    for (int n = 0; n < observations->time_count; n++) {
        series->x[series->count] = observations->times[n];
        series->y[series->count] = series->y[n];
        series->count += !(series->y[n] < 0);
    }
    series->kind = series->count > 1 ? SERIES_LINE : SERIES_POINTS;
    free(errors.values);
}

struct figure plot_error_over_time(const struct study *study, field_set fields)
{
    const struct model *model = study->model;
    char *before = string_format("%s of ", error_words(model));
    struct figure figure = plot_of_fields(model, "error over time", fields, before, "");
    free(before);
    plot_against_time(&figure, model);

    if (!begin_error_plot(&figure, study))
        return figure;
    if (isfinite(study->solution.estimate))
        add_largest_by_time(&figure, weighed(study, study->counted), fields, numeric_look,
                            "estimated");
    if (study->reference != REFERENCE_NONE)
        add_largest_by_time(&figure, weighed(study, study->errors), fields, exact_look,
                            reference_name(study->reference));
    add_levels(&figure, study);
    return figure;
}

const char *convergence_title(const struct model *model)
{
    return model->rule == RULE_SHARP ? "rms error against h" : "error against h";
}

struct figure plot_convergence(const struct convergence *convergence, bool marks_h)
{
    const struct model *model = convergence->model;
    const int count = convergence->count;
    struct figure figure = figure_new("convergence", "%s", convergence_title(model));
    figure.x.log = figure.y.log = true;
    axis_label(&figure.x, "h");
    double h[CONVERGENCE_ROWS], estimate[CONVERGENCE_ROWS], error[CONVERGENCE_ROWS];
    for (int i = 0; i < count; i++) {
        h[i] = convergence->rows[i].h;
        estimate[i] = isfinite(convergence->rows[i].solution.estimate)
                          ? convergence->rows[i].solution.estimate
                          : NAN;
        error[i] = convergence->rows[i].error > 0 ? convergence->rows[i].error : NAN;
    }
    figure_add_xy(&figure, numeric_look, "estimated", h, estimate, count);
    figure_add_xy(&figure, exact_look, reference_name(convergence->reference), h, error, count);
    figure_add_rule(&figure, bound_look, "bound B", model_explored_bound(model));
    if (marks_h)
        figure_add_rule(&figure, (struct series){.kind = SERIES_MARK, .ink = INK_PLAIN}, "h",
                        count ? h[convergence_current(convergence)] : model_h(model, model->cells));
    return figure;
}
