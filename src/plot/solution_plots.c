#include "plot/solution_plots.h"

#include "base/memory.h"

#include <math.h>

enum { MOST_POINTS = 4000 };

static const struct series numeric_look = {.ink = INK_NUMERIC, .pinnable = true};
static const struct series exact_look = {.ink = INK_EXACT, .stroke = STROKE_DASHED};
static const struct series bound_look = {.kind = SERIES_LEVEL, .ink = INK_BOUND};
static const uint32_t time_glyphs[SERIES_INKS] = {U'•', U'×', U'▲', U'◆', U'▼', U'○'};

static void span_domain(struct figure *figure, const struct model *model)
{
    figure->x.low = model->left;
    figure->x.high = model->right;
    axis_label(&figure->x, "x");
}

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

void plot_add_data(struct figure *figure, const struct observed *data, double time,
                   struct series look, const char *label)
{
    if (!data || !data->values)
        return;
    const struct observations *observations = &data->model->observations;
    int index = 0;
    while (index < observations->time_count && observations->times[index] != time)
        index++;
    if (index == observations->time_count)
        return;
    const int from = observations->first[index], to = observations->first[index + 1];
    int count = 0;
    for (int i = 0; i < observations->count; i++)
        count += observations->point[i] >= from && observations->point[i] < to;
    const int stride = 1 + count / MOST_POINTS;
    look.kind = SERIES_POINTS;
    look.glyph = observations->count > 200 && look.unlisted
                     ? 0
                     : look.glyph; /* a crowd of glyphs hides the curves */
    struct series *series = figure_add(figure, look, label, count / stride + 1);
    series->count = 0;
    for (int i = 0, seen = 0; i < observations->count; i++)
        if (observations->point[i] >= from && observations->point[i] < to && seen++ % stride == 0) {
            series->x[series->count] = observations->x[observations->point[i]];
            series->y[series->count++] = data->values[i];
        }
}

static double time_of(const struct study *study, int snapshot)
{
    return study->model->observations.times[study->snapshots[snapshot].time_index];
}

/* The snapshot shown in a place of SERIES_INKS, or fewer. */
static int chosen_snapshot(const struct study *study, int place)
{
    return (place + 1) * study->snapshot_count / int_min(study->snapshot_count, SERIES_INKS) - 1;
}

static struct figure plot_all_times(const struct study *study, const struct observed *data)
{
    struct figure figure = figure_new("solutions", "u(x, t)");
    span_domain(&figure, study->model);
    if (explain_failure(&figure, study))
        return figure;
    const struct profile *start = &study->model->equation.fields[0].profile;
    if (start->count > 0)
        figure_add_xy(&figure, (struct series){.ink = INK_PLAIN, .stroke = STROKE_DOTTED}, "t=0",
                      start->x, start->u, start->count);
    for (int place = 0; place < int_min(study->snapshot_count, SERIES_INKS); place++) {
        const int snapshot = chosen_snapshot(study, place);
        const enum ink ink = INK_SERIES + (unsigned)place;
        char *label = string_format("t=%s", number_short(time_of(study, snapshot)).text);
        figure_add_xy(&figure,
                      (struct series){.ink = ink, .tag = 'A' + (uint32_t)place, .pinnable = true},
                      label, study->x, study->snapshots[snapshot].u, study->solution.cells + 1);
        plot_add_data(&figure, data, time_of(study, snapshot),
                      (struct series){.ink = ink, .glyph = time_glyphs[place], .unlisted = true},
                      label);
        free(label);
    }
    return figure;
}

struct figure plot_solution(const struct study *study, const struct observed *data, int snapshot)
{
    if (snapshot == ALL_TIMES && study->snapshot_count > 1)
        return plot_all_times(study, data);
    snapshot = int_clamp(snapshot, 0, study->snapshot_count - 1);
    const struct snapshot *shown = &study->snapshots[snapshot];
    struct figure figure =
        figure_new("solution", "u(x, %s)", number_short(time_of(study, snapshot)).text);
    span_domain(&figure, study->model);
    if (explain_failure(&figure, study))
        return figure;
    figure_add_xy(&figure, numeric_look, "numerical", study->x, shown->u,
                  study->solution.cells + 1);
    if (shown->reference)
        figure_add_xy(&figure, exact_look, reference_name(study->reference), study->x,
                      shown->reference, study->solution.cells + 1);
    plot_add_data(&figure, data, time_of(study, snapshot),
                  (struct series){.ink = INK_DATA, .glyph = U'•'}, "data");
    return figure;
}

/* A bound far above the error would flatten the curves, so it is then named instead. */
static void add_bound(struct figure *figure, double bound, double highest)
{
    struct series look = bound_look;
    look.background = bound > 4 * highest;
    figure_add_rule(figure, look, look.background ? "B (above)" : "bound B", bound);
}

struct figure plot_error_along(const struct study *study, int snapshot)
{
    const int nodes = study->solution.cells + 1;
    struct figure figure = figure_new("error", "|error| along x");
    span_domain(&figure, study->model);
    figure.y.from_zero = true;
    if (study->solution.status != SOLVE_DONE) {
        figure.message = string_copy("There is no estimate without a solution.");
        return figure;
    }
    double *estimate = NEW(double, nodes), *error = NEW(double, nodes);
    for (int n = 0; n < study->snapshot_count; n++) {
        const struct snapshot *own = &study->snapshots[n];
        for (int i = 0;
             i < nodes && (snapshot == ALL_TIMES || snapshot == n) && time_of(study, n) > 0; i++) {
            estimate[i] = real_max(estimate[i], own->estimate[i]);
            error[i] = own->reference ? real_max(error[i], fabs(own->u[i] - own->reference[i])) : 0;
        }
    }
    const bool finite = isfinite(study->solution.estimate);
    figure_add_xy(&figure, numeric_look, finite ? "estimated" : "estimate: infinite", study->x,
                  estimate, finite ? nodes : 0);
    if (study->reference != REFERENCE_NONE)
        figure_add_xy(&figure, exact_look, reference_name(study->reference), study->x, error,
                      nodes);
    add_bound(&figure, model_bound(study->model, model_sigma(study->model)),
              fmax(doubles_norm(estimate, nodes), doubles_norm(error, nodes)));
    free(estimate);
    free(error);
    return figure;
}

struct figure plot_residuals(const struct study *study, const struct observed *data)
{
    const struct model *model = study->model;
    struct figure figure = figure_new("residuals", "(data − u) / σ");
    span_domain(&figure, model);
    if (explain_failure(&figure, study) || !data->values || data->model != model)
        return figure;
    struct observed residuals = {model, NEW(double, model->observations.count)};
    for (int i = 0; i < model->observations.count; i++)
        residuals.values[i] = (data->values[i] - study->predictions[model->observations.point[i]]) /
                              model_sigma(model);
    for (int place = 0; place < int_min(study->snapshot_count, SERIES_INKS); place++) {
        const double time = time_of(study, chosen_snapshot(study, place));
        char *label = string_format("t=%s", number_short(time).text);
        plot_add_data(
            &figure, &residuals, time,
            (struct series){.ink = INK_SERIES + (unsigned)place, .glyph = time_glyphs[place]},
            label);
        free(label);
    }
    figure_add_xy(&figure, (struct series){.kind = SERIES_LEVEL, .ink = INK_FAINT}, "0, ±2",
                  (const double[]){NAN, NAN, NAN}, (const double[]){-2, 0, 2}, 3);
    free(residuals.values);
    return figure;
}

static void add_position(struct figure *figure, const struct history *history, const double *values,
                         int position, struct series look, const char *label)
{
    struct series *series = figure_add(figure, look, label, HISTORY_TIMES);
    for (int i = 0; i < HISTORY_TIMES; i++) {
        series->x[i] = history->grid.times[i];
        series->y[i] = values[i * HISTORY_POSITIONS + position];
    }
}

struct figure plot_over_time(const struct history *history)
{
    struct figure figure = figure_new("over time", "u over time");
    figure.x.high = model_end_time(history->model);
    axis_label(&figure.x, "t");
    for (int place = 0; place < 4;
         place++) { /* at the paper's 0.1, 0.3, 0.5 and 0.7 of the domain */
        const int position = (2 * place + 1) * (HISTORY_POSITIONS - 1) / 10;
        char *label = string_format("x=%s", number_digits(history->grid.x[position], 3).text);
        add_position(&figure, history, history->u, position,
                     (struct series){.ink = INK_SERIES + (unsigned)place,
                                     .tag = 'A' + (uint32_t)place,
                                     .pinnable = true},
                     label);
        if (history->exact)
            add_position(
                &figure, history, history->exact, position,
                (struct series){.ink = INK_PLAIN, .stroke = STROKE_DASHED, .unlisted = place < 3},
                "exact");
        free(label);
    }
    return figure;
}

struct figure plot_heat_map(const struct history *history)
{
    struct figure figure = figure_new("heat map", "u over x and t ↑");
    span_domain(&figure, history->model);
    figure.y.high = model_end_time(history->model);
    struct series *field =
        figure_add(&figure, (struct series){.kind = SERIES_FIELD, .columns = HISTORY_POSITIONS},
                   "u", HISTORY_POSITIONS * HISTORY_TIMES);
    for (int i = 0; i < field->count; i++) {
        field->x[i] = history->grid.x[i];
        field->y[i] = history->grid.times[i / HISTORY_POSITIONS];
        field->upper[i] = history->u[i];
    }
    return figure;
}

struct figure plot_convergence(const struct convergence *convergence)
{
    const struct model *model = convergence->model;
    const int count = convergence->count;
    struct figure figure = figure_new("convergence", "error against h");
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
    figure_add_rule(&figure, bound_look, "bound B", model_bound(model, model_sigma(model)));
    figure_add_rule(&figure, (struct series){.kind = SERIES_MARK, .ink = INK_PLAIN}, "h",
                    model_h(model, model->cells));
    return figure;
}
