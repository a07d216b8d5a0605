#include "plot/solution_plots.h"

#include "base/memory.h"

#include <math.h>

enum { MOST_POINTS = 4000 };

static const uint32_t time_glyphs[SERIES_INKS] = {U'•', U'×', U'▲', U'◆', U'▼', U'○'};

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

/* The snapshot shown in a place of SERIES_INKS, or fewer. */
static int chosen_snapshot(const struct study *study, int place)
{
    return (place + 1) * study->snapshot_count / int_min(study->snapshot_count, SERIES_INKS) - 1;
}

static struct figure plot_all_times(const struct study *study, const struct observed *data)
{
    struct figure figure = figure_new("solutions", "u(x, t)");
    plot_span_domain(&figure, study->model);
    if (explain_failure(&figure, study))
        return figure;
    const struct profile *start = &study->model->equation.fields[0].profile;
    if (start->count > 0)
        figure_add_xy(&figure, (struct series){.ink = INK_PLAIN, .stroke = STROKE_DOTTED}, "t=0",
                      start->x, start->u, start->count);
    for (int place = 0; place < int_min(study->snapshot_count, SERIES_INKS); place++) {
        const int snapshot = chosen_snapshot(study, place);
        const enum ink ink = INK_SERIES + (unsigned)place;
        char *label = string_format("t=%s", number_short(snapshot_time(study, snapshot)).text);
        figure_add_xy(&figure,
                      (struct series){.ink = ink, .tag = 'A' + (uint32_t)place, .pinnable = true},
                      label, study->x, study->snapshots[snapshot].u, study->solution.cells + 1);
        plot_add_data(&figure, data, snapshot_time(study, snapshot),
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
        figure_new("solution", "u(x, %s)", number_short(snapshot_time(study, snapshot)).text);
    plot_span_domain(&figure, study->model);
    if (explain_failure(&figure, study))
        return figure;
    figure_add_xy(&figure, numeric_look, "numerical", study->x, shown->u,
                  study->solution.cells + 1);
    if (shown->reference)
        figure_add_xy(&figure, exact_look, reference_name(study->reference), study->x,
                      shown->reference, study->solution.cells + 1);
    plot_add_data(&figure, data, snapshot_time(study, snapshot),
                  (struct series){.ink = INK_DATA, .glyph = U'•'}, "data");
    return figure;
}

struct figure plot_residuals(const struct study *study, const struct observed *data)
{
    const struct model *model = study->model;
    struct figure figure = figure_new("residuals", "(data − u) / σ");
    plot_span_domain(&figure, model);
    if (explain_failure(&figure, study) || !data->values || data->model != model)
        return figure;
    struct observed residuals = {model, NEW(double, model->observations.count)};
    for (int i = 0; i < model->observations.count; i++)
        residuals.values[i] = (data->values[i] - study->predictions[model->observations.point[i]]) /
                              model_sigma(model);
    for (int place = 0; place < int_min(study->snapshot_count, SERIES_INKS); place++) {
        const double time = snapshot_time(study, chosen_snapshot(study, place));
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
