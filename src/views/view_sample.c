#include "views/view_sample.h"

#include "base/memory.h"
#include "plot/run_plots.h"
#include "plot/tables.h"
#include "views/unknowns.h"

#include <string.h>

static void draw_log(const struct stage *stage, struct rect place, const struct run_view *view)
{
    const struct model *model = view->run->model;
    int count = 0;
    struct event *events = run_events(view->run, view->until, &count);
    struct text lines = {0};
    for (int i = int_max(0, count - place.height + 2); i < count; i++) {
        text_format(&lines, "chain %d #%-2d ", events[i].chain + 1, events[i].iteration);
        event_describe(&lines, model, &events[i]);
        text_add(&lines, "\n");
    }
    if (count == 0)
        text_add(&lines,
                 model->run.forward == FORWARD_EXACT ? "The exact solution needs no mesh."
                 : !model->run.refine
                     ? "refine = off: the mesh stays as it is."
                     : "None so far: every estimate has met the bound. A larger h would need one.");
    char *title = string_format(count && !sampler_running(&stage->app->sampler)
                                    ? "Mesh refinements: %d · press ] to see why"
                                    : "Mesh refinements: %d",
                                count);
    const struct rect inside = canvas_box(stage->canvas, place, title);
    char *rest = lines.data;
    for (int y = 0; y < inside.height && rest; y++)
        canvas_text(stage->canvas, inside.x + 1, inside.y + y, inside.width - 2,
                    STYLE(count ? INK_PLAIN : INK_FAINT), strsep(&rest, "\n"));
    free(title);
    text_free(&lines);
    free(events);
}

static void draw_story(const struct stage *stage, struct rect place)
{
    struct text title = {0}, story = {0};
    replay_narrate(&stage->app->replay, stage->app->sampler.run, &title, &story);
    stage_text(stage, place, title.data, story.data);
    text_free(&title);
    text_free(&story);
}

static void draw_rivalry(const struct stage *stage, struct rect place)
{
    const struct sampler *sampler = &stage->app->sampler;
    struct text story = {0};
    evidence_compare(&story, sampler->run->evidence, sampler->last_evidence, "this model",
                     "the last");
    text_add(&story, " Evidence depends on the priors too.");
    char *title = string_format("Evidence: log Z = %.2f, and %.2f in the last run",
                                sampler->run->evidence.log, sampler->last_evidence.log);
    stage_text(stage, place, title, story.data);
    free(title);
    text_free(&story);
}

static void add_bands(const struct stage *stage, struct rect area, const struct run *run,
                      const struct predictive *band)
{
    /* With sensors or measures, the fields that nobody saw would crowd out the data. */
    const field_set shown = app_shown_fields(stage->app, run->model),
                    seen = shown & fields_observed(run->model);
    const bool only_seen = seen & (fields_traced(run->model) | ~fields_all(run->model));
    const struct panels panels = stage_panels(area, fields_apart(only_seen ? seen : shown));
    for (int i = 0; i < panels.shown; i++)
        stage_add_panel(stage, &panels, i,
                        plot_predictive(run, band, fields_first(panels.groups.sets[i])), false);
}

static void add_joint_and_band(const struct stage *stage, struct rect area,
                               const struct run_view *view, bool stacked)
{
    const struct model *model = view->run->model;
    const struct predictive *band = sampler_predictive(&stage->app->sampler);
    if (model->unknown_count > 1) {
        const int first = stage_first_unknown(stage, model, 2);
        const bool alone = !stacked && view->scene_chain >= 0;
        stage_add(stage, plot_joint(view, first, first + 1),
                  stacked ? rect_take_top(&area, area.height / 2)
                          : rect_take_left(&area, alone ? area.width : area.width / 2),
                  false);
    }
    if (area.width > 0 && band)
        add_bands(stage, area, view->run, band);
    else if (area.width > 0)
        stage_add_message(stage, area, "predicted", "The band comes when the run is over.");
}

static void draw_summaries(const struct stage *stage, struct rect place, const struct run *run)
{
    struct text fields = {0};
    if (run->phase == RUN_OVER)
        table_of_summaries(&fields, run);
    else
        text_add(&fields, "They come when the run is over.\n");
    stage_table(stage, place, "Diagnostics", &fields, -1);
}

/* A row of every check's mark, and then what each that did not pass has to say. With an empty
 * place it only measures. Returns the rows that all of it needs. */
static int list_checks(struct canvas *canvas, struct rect place, const struct run *run)
{
    int x = 0, y = 0;
    for (const struct check *check = run->checks; check < run->checks + CHECK_COUNT; check++) {
        char *label = string_format("%s %s", check_mark(check->state), check->name);
        const int width = canvas_measure(canvas, label);
        if (x + width > place.width) {
            x = 0;
            y++;
        }
        if (y < place.height)
            canvas_text(canvas, place.x + x, place.y + y, width, STYLE(check_ink(check->state)),
                        label);
        x += width + (place.width < 84 ? 1 : 2); /* so that all fit on a line of 80 columns */
        free(label);
    }
    y++;
    for (const struct check *check = run->checks; check < run->checks + CHECK_COUNT; check++) {
        if (check->state == CHECK_PASSED || check->state == CHECK_UNMADE)
            continue;
        char *line = string_format("%s: %s", check->name, check->message);
        if (y < place.height)
            canvas_paragraph(canvas,
                             (struct rect){place.x, place.y + y, place.width, place.height - y},
                             STYLE(check_ink(check->state)), line);
        y += canvas_paragraph_rows(canvas, place.width, line);
        free(line);
    }
    return y;
}

/* The height of the box of checks at this width; 0 until the run is over. */
static int checks_height(const struct stage *stage, int width, const struct run *run)
{
    return run->phase == RUN_OVER
               ? 2 + list_checks(stage->canvas, (struct rect){.width = width - 4}, run)
               : 0;
}

static void draw_checks(const struct stage *stage, struct rect place, const struct run *run)
{
    if (place.height < 3)
        return;
    const struct rect inside = canvas_box(stage->canvas, place, "Checks");
    list_checks(stage->canvas,
                (struct rect){inside.x + 1, inside.y, inside.width - 2, inside.height}, run);
}

/* The plots get what the two tables leave, if that is enough to draw in. */
static void lay_out_diagnostics(struct stage *stage, const struct run_view *view)
{
    enum { LEAST_PLOT = 6 };
    const struct run *run = view->run;
    const int height = stage->main.height;
    const int table = int_min(run->model->unknown_count + 3, height - 8);
    const int checks =
        int_min(checks_height(stage, stage->side.width + stage->main.width, run), height - table);
    const bool plots = height - table - checks >= LEAST_PLOT;
    draw_checks(stage, stage_take_foot(stage, plots ? checks : height - table), run);
    draw_summaries(stage, stage_take_foot(stage, table), run);
    if (plots)
        unknowns_add_traces(stage, stage->main, view);
}

static void lay_out_large(struct stage *stage, const struct run_view *view)
{
    const struct model *model = view->run->model;
    const bool many = model->unknown_count > FEW_UNKNOWNS,
               told = replay_shows_steps(&stage->app->replay) ||
                      sampler_has_rival(&stage->app->sampler);
    struct rect area = stage->main, foot = rect_take_bottom(&area, many && !told ? 4 : 8);
    const enum sample_variant variant = (enum sample_variant)stage->app->variant[VIEW_SAMPLE];
    const int checks = int_min(checks_height(stage, area.width, view->run), area.height / 4);
    draw_checks(stage, rect_take_bottom(&area, checks), view->run);
    if (!many || variant == SHOW_DIAGNOSTICS) /* many unknowns have an overview in its place */
        draw_summaries(
            stage, rect_take_bottom(&area, int_min(model->unknown_count + 3, area.height * 2 / 3)),
            view->run);
    if (replay_shows_steps(&stage->app->replay))
        draw_story(stage, rect_take_top(&foot, 4));
    else if (sampler_has_rival(&stage->app->sampler))
        draw_rivalry(stage, rect_take_top(&foot, 4));
    draw_log(stage, foot, view);
    if (variant == SHOW_JOINT) {
        add_joint_and_band(stage, area, view, false);
    } else if (variant == SHOW_PAIRS) {
        unknowns_add_pairs(stage, area, view);
    } else {
        (variant == SHOW_DIAGNOSTICS ? unknowns_add_traces : unknowns_add)(
            stage, rect_take_left(&area, area.width * 2 / 3), view);
        add_joint_and_band(stage, area, view, true);
    }
}

void view_sample(struct stage *stage)
{
    const struct app *app = stage->app;
    const struct run *run = app->sampler.run;
    if (!run) {
        stage_add_message(stage, stage->main, "",
                          "Press r to run the t-walk. It fills a histogram for each unknown, and "
                          "halves h whenever the solver's error could distort it.");
        return;
    }
    const bool steps = replay_shows_steps(&app->replay);
    const struct run_view view = {run, replay_until(&app->replay, run), sampler_twin(&app->sampler),
                                  steps ? app->replay.chain : -1};
    if (app_is_large(app)) {
        lay_out_large(stage, &view);
        return;
    }
    if (app->variant[VIEW_SAMPLE] == SHOW_DIAGNOSTICS) {
        lay_out_diagnostics(stage, &view);
        return;
    }
    const bool rival = sampler_has_rival(&app->sampler) && !app->replay.active,
               many = run->model->unknown_count > FEW_UNKNOWNS;
    const int least = steps ? 5 : rival ? 4 : 3; /* rows, with the frame */
    const struct rect foot =
        stage_take_foot(stage, many ? least : int_max(least, stage->main.height / 4));
    if (steps)
        draw_story(stage, foot);
    else if (rival)
        draw_rivalry(stage, foot);
    else
        draw_log(stage, foot, &view);
    if (app->variant[VIEW_SAMPLE] == SHOW_JOINT)
        add_joint_and_band(stage, stage->main, &view, false);
    else if (app->variant[VIEW_SAMPLE] == SHOW_PAIRS)
        unknowns_add_pairs(stage, stage->main, &view);
    else
        unknowns_add(stage, stage->main, &view);
}
