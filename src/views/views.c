#include "views/views.h"

#include "base/memory.h"
#include "plot/error_plots.h"
#include "plot/history_plots.h"
#include "plot/posterior_plots.h"
#include "plot/tables.h"
#include "views/view_sample.h"

#include <math.h>
#include <string.h>

static const struct observed *data_for(const struct app *app, const struct study *study)
{
    return app->results.data.model == study->model ? &app->results.data : NULL;
}

static void add_profiles(const struct stage *stage, struct rect place, field_set fields)
{
    const struct app *app = stage->app;
    const struct study *study = app->results.study;
    const struct panels panels =
        stage_panels(place, solution_groups(study, app->shown_time, fields));
    for (int i = 0; i < panels.shown; i++)
        stage_add_panel(
            stage, &panels, i,
            plot_solution(study, data_for(app, study), app->shown_time, panels.groups.sets[i]),
            !app_is_fresh(app, PRODUCT_STUDY));
}

static void add_traces(const struct stage *stage, struct rect place, field_set fields)
{
    const struct app *app = stage->app;
    const struct study *study = app->results.study;
    const struct panels panels = stage_panels(place, fields_apart(fields));
    for (int i = 0; i < panels.shown; i++)
        stage_add_panel(
            stage, &panels, i,
            plot_traces(study, data_for(app, study), fields_first(panels.groups.sets[i])),
            !app_is_fresh(app, PRODUCT_STUDY));
}

static void add_residuals(const struct stage *stage, struct rect place, field_set fields)
{
    const struct app *app = stage->app;
    const struct study *study = app->results.study;
    const struct panels panels = stage_panels(place, groups_by_axis(study->model, fields));
    for (int i = 0; i < panels.shown; i++)
        stage_add_panel(stage, &panels, i,
                        plot_residuals(study, &app->results.data, panels.groups.sets[i]),
                        !app_is_fresh(app, PRODUCT_STUDY));
}

/* A measure has no history, so the fields stand in for it. */
static void add_histories(const struct stage *stage, struct rect place,
                          struct figure (*plot)(const struct history *, int))
{
    const struct app *app = stage->app;
    const struct history *history = app->results.history;
    if (!history) {
        stage_add_message(stage, place, "", "Solving…");
        return;
    }
    const field_set all = fields_all(history->model),
                    shown = app_shown_fields(app, history->model) & all;
    const struct panels panels = stage_panels(place, fields_apart(shown ? shown : all));
    for (int i = 0; i < panels.shown; i++)
        stage_add_panel(stage, &panels, i, plot(history, fields_first(panels.groups.sets[i])),
                        !app_is_fresh(app, PRODUCT_HISTORY));
}

/* Those of the fields shown that this variant draws against t with their data. A measure with
 * sensors has no curve along x, so if it is shown alone it is drawn so in either. */
static field_set traced_in(const struct app *app, enum solution_variant variant)
{
    const struct model *model = app->results.study ? app->results.study->model : app->model;
    const field_set shown = app_shown_fields(app, model), traced = shown & fields_traced(model);
    return variant != SHOW_PROFILE || !(shown & fields_along_x(model)) ? traced : 0;
}

static void add_solution_plot(const struct stage *stage, struct rect place,
                              enum solution_variant variant)
{
    const struct study *study = stage->app->results.study;
    const field_set traced = traced_in(stage->app, variant);
    if (variant == SHOW_HEAT_MAP || (variant == SHOW_OVER_TIME && !traced)) {
        add_histories(stage, place, variant == SHOW_HEAT_MAP ? plot_heat_map : plot_over_time);
        return;
    }
    if (!study) {
        stage_add_message(stage, place, "", "Solving…");
        return;
    }
    const field_set shown = app_shown_fields(stage->app, study->model);
    if (variant == SHOW_RESIDUALS)
        add_residuals(stage, place, shown);
    else if (traced)
        add_traces(stage, place, traced);
    else
        add_profiles(stage, place, shown & fields_along_x(study->model));
}

/* On the axis of the plot above it. */
static void add_error_plot(const struct stage *stage, struct rect place,
                           enum solution_variant variant)
{
    const struct app *app = stage->app;
    const struct study *study = app->results.study;
    if (!study) {
        stage_add_message(stage, place, "", "Solving…");
        return;
    }
    const field_set traced = traced_in(app, variant), shown = app_shown_fields(app, study->model);
    stage_add(stage,
              traced
                  ? plot_error_over_time(study, traced)
                  : plot_error_along(study, app->shown_time, shown & fields_along_x(study->model)),
              place, !app_is_fresh(app, PRODUCT_STUDY));
}

static void view_solution(struct stage *stage)
{
    const struct app *app = stage->app;
    const enum solution_variant variant = (enum solution_variant)app->variant[VIEW_SOLUTION];
    struct rect rest = stage->main;
    struct rect left = rect_take_left(&rest, app_is_large(app) ? rest.width * 3 / 5 : rest.width);
    const bool whole =
        ((variant == SHOW_OVER_TIME && !traced_in(app, variant)) || variant == SHOW_HEAT_MAP) &&
        !app_is_large(app);
    const struct rect lower = rect_take_bottom(&left, whole ? 0 : (left.height * 2 + 4) / 5);
    add_solution_plot(stage, left, variant);
    if (!whole)
        add_error_plot(stage, lower, variant);
    for (int other = 1; other < SOLUTION_VARIANTS && app_is_large(app); other++)
        add_solution_plot(stage, rect_take_top(&rest, rest.height / (SOLUTION_VARIANTS - other)),
                          (enum solution_variant)(((int)variant + other) % SOLUTION_VARIANTS));
}

static void view_error(struct stage *stage)
{
    const struct app *app = stage->app;
    const struct convergence *convergence = app->results.convergence;
    if (!convergence) {
        stage_add_message(stage, stage->main, "", "Solving…");
        return;
    }
    const int rows = int_min(convergence->count + 3, stage->main.height / 3);
    const int small_table = rows >= 5 ? rows : 0; /* under two meshes it would show no trend */
    struct rect lower =
        rect_take_bottom(&stage->main, app_is_large(app) ? stage->main.height / 3 : small_table);
    struct figure figure = plot_convergence(convergence, true);
    if (isfinite(convergence_order(convergence)))
        snprintf(figure.title, sizeof figure.title, "%s: order %.2f",
                 convergence_title(convergence->model), convergence_order(convergence));
    stage_add(stage, figure, stage->main, !app_is_fresh(app, PRODUCT_CONVERGENCE));
    struct text fields = {0};
    table_of_convergence(&fields, convergence);
    stage_table(
        stage, app_is_large(app) ? rect_take_left(&lower, int_min(76, lower.width * 3 / 5)) : lower,
        convergence_is_whole(convergence) ? "Convergence" : "Convergence · Solving finer meshes…",
        &fields, convergence_current(convergence));
    if (app_is_large(app))
        add_error_plot(stage, lower, SHOW_OVER_TIME);
}

static void add_marginals(const struct stage *stage, struct rect area,
                          const struct comparison *comparison, bool stale)
{
    const int columns = int_clamp(area.width / 26, 1, int_min(comparison->model->unknown_count, 4));
    const int rows =
        int_clamp(area.height / 6, 1, (comparison->model->unknown_count + columns - 1) / columns);
    const int shown = int_min(comparison->model->unknown_count, rows * columns),
              first = stage_first_unknown(stage, comparison->model, shown);
    for (int row = 0, k = 0; row < rows; row++) {
        struct rect strip = rect_take_top(&area, area.height / (rows - row));
        for (int left = int_min(columns, shown - k); left > 0; left--) {
            struct figure figure = plot_marginal(comparison, first + k++);
            for (int i = 0; k > 1 && i < figure.count; i++) /* the first's legend serves all */
                figure.series[i].unlisted = true;
            figure.key = '>';
            figure.hidden = k == shown ? comparison->model->unknown_count - shown : 0;
            stage_add(stage, figure, rect_take_left(&strip, strip.width / left), stale);
        }
    }
}

static void view_posterior(struct stage *stage)
{
    const struct app *app = stage->app;
    const struct comparison *comparison = app->results.comparison;
    const bool stale = !app_is_fresh(app, PRODUCT_COMPARISON);
    if (!comparison) {
        char *message = stale ? string_copy("Computing both posteriors…")
                              : string_format("No posterior: %s", app->results.comparison_error);
        stage_add_message(stage, stage->main, "", message);
        free(message);
        return;
    }
    struct text sentence = {0}, fields = {0};
    comparison_explain(&sentence, comparison);
    if (!app->lesson || app_is_large(app))
        stage_text(stage, stage_take_foot(stage, app_is_large(app) ? 3 : 4),
                   app_is_comparing(app) ? "Meaning (sharpening…)" : "Meaning", sentence.data);
    text_free(&sentence);
    struct rect area = stage->main;
    const int table_rows = comparison->model->unknown_count + 3;
    table_of_comparison(&fields, comparison);
    /* The table comes only once the plots have room: 9 rows for one, and 16 for several. */
    const bool roomy = area.height - table_rows >= (comparison->model->unknown_count == 1 ? 9 : 16);
    stage_table(stage, rect_take_bottom(&area, roomy ? table_rows : 0), "Posterior mean", &fields,
                -1);
    if (comparison->versions[VERSION_NUMERIC].joint)
        stage_add(stage, plot_contours(comparison),
                  rect_take_bottom(&area, area.height >= 13 ? area.height * 3 / 5 : area.height),
                  stale);
    if (area.height > 0)
        add_marginals(stage, area, comparison, stale);
}

struct rect view_lay_out(struct canvas *canvas, struct rect body, const struct app *app,
                         struct sheet *sheet)
{
    static void (*const views[VIEW_COUNT])(struct stage *) = {view_solution, view_error,
                                                              view_sample, view_posterior};
    struct stage stage = {canvas, app, sheet, body, body};
    stage.side = rect_take_left(&stage.main, int_clamp(body.width / 5 + 2, 26, 38));
    views[app->view](&stage);
    return stage.side;
}

struct sheet view_figures(const struct app *app)
{
    struct canvas nowhere = {.width = app->width, .display = app->display};
    struct sheet sheet = {0};
    view_lay_out(&nowhere, (struct rect){0, 0, app->width, app->height - 5}, app, &sheet);
    return sheet;
}
