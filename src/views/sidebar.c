#include "views/sidebar.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "table/excerpt.h"
#include "table/heading.h"

#include <math.h>
#include <string.h>

enum { VALUE_WIDTH = 8, LONGEST_LABEL = 8, MOST_LINES = 16 };
/* A box of one line is the least that is drawn. */
enum { FRAME_ROWS = 2, LEAST_BOX = 1 + FRAME_ROWS, ERROR_BOX = 4 + FRAME_ROWS };

/* A box of labelled values. */
struct panel {
    const char *title;
    struct {
        const char *label;
        struct number value;
        enum ink ink;
    } lines[MOST_LINES];
    int count;
    bool stale;
};

static void add_line(struct panel *panel, const char *label, struct number value, enum ink ink)
{
    panel->lines[panel->count].label = label;
    panel->lines[panel->count].value = value;
    panel->lines[panel->count++].ink = ink;
}

static struct number word(const char *text)
{
    struct number value;
    snprintf(value.text, sizeof value.text, "%s", text);
    return value;
}

/* Takes the rows it needs, or all that are left if no other box would fit. Returns its inside. */
static struct rect draw_panel(struct canvas *canvas, struct rect *area, const struct panel *panel)
{
    if (area->height < LEAST_BOX)
        return (struct rect){0};
    const int rows = panel->count + FRAME_ROWS;
    const struct rect inside = canvas_box(
        canvas, rect_take_top(area, area->height < rows + LEAST_BOX ? area->height : rows),
        panel->title);
    for (int i = 0; i < int_min(panel->count, inside.height); i++) {
        const struct style style = STYLE(panel->stale ? INK_FAINT : panel->lines[i].ink);
        const int width =
            int_min(canvas_measure(canvas, panel->lines[i].value.text), inside.width - 2);
        canvas_text(canvas, inside.x + 1, inside.y + i, inside.width - 2 - width,
                    width ? STYLE(INK_PLAIN) : style, panel->lines[i].label);
        canvas_text(canvas, inside.x + inside.width - 1 - width, inside.y + i, width, style,
                    panel->lines[i].value.text);
    }
    return inside;
}

static void draw_slider(struct canvas *canvas, struct rect track, double place, enum ink ink)
{
    const int knob = (int)lround(place * (track.width - 1));
    for (int i = 0; i < track.width; i++)
        canvas_put(canvas, track.x + i, track.y,
                   i < knob    ? U'━'
                   : i == knob ? U'●'
                               : U'─',
                   STYLE(i <= knob ? ink : INK_FAINT));
}

static struct number control_text(const struct control *control, const struct model *model)
{
    if (control->kind == CONTROL_SHOWN_TIME && control->value < 0)
        return word("all");
    const double value =
        control->kind == CONTROL_SHOWN_TIME
            ? model->observations.times[study_snapshot_time(model, (int)control->value)]
            : control->value;
    struct number text = number_digits(value, 5);
    for (int digits = 4; digits > 0 && strlen(text.text) > VALUE_WIDTH; digits--)
        text = number_digits(value, digits);
    return text;
}

/* With σ for the start of sigma_NAME, so that the name has room. */
static struct number label_of(const struct control *control)
{
    const bool noise = string_starts(control->label, "sigma_");
    struct number label;
    snprintf(label.text, sizeof label.text, "%s%.32s", noise ? "σ" : "",
             control->label + (noise ? strlen("sigma") : 0));
    return label;
}

static void draw_controls(struct canvas *canvas, struct rect box, const struct app *app,
                          struct hotspots *spots)
{
    if (box.height < LEAST_BOX)
        return;
    const struct rect inside = canvas_box(canvas, box, "Controls");
    const int first = int_clamp(app->selected - inside.height / 2, 0,
                                int_max(0, app->controls.count - inside.height));
    int label_width = 1;
    for (int i = 0; i < app->controls.count; i++)
        label_width = int_clamp(canvas_measure(canvas, label_of(&app->controls.items[i]).text),
                                label_width, LONGEST_LABEL);
    for (int i = first; i < int_min(app->controls.count, first + inside.height); i++) {
        const struct control *control = &app->controls.items[i];
        const bool selected = i == app->selected;
        const struct style style = selected ? STYLE(INK_ACCENT, .bold = true) : STYLE(INK_PLAIN);
        struct rect row = spots->rows[i] =
            (struct rect){inside.x, inside.y + i - first, inside.width - 1, 1};
        canvas_text(canvas, rect_take_left(&row, 2).x, row.y, 1, style, selected ? "▸" : "");
        canvas_text(canvas, rect_take_left(&row, label_width + 1).x, row.y, label_width, style,
                    label_of(control).text);
        canvas_text(canvas, rect_take_left(&row, VALUE_WIDTH + 1).x, row.y, VALUE_WIDTH, style,
                    control_text(control, app->model).text);
        draw_slider(canvas, spots->sliders[i] = row, control_place(control),
                    selected ? INK_ACCENT : INK_FAINT);
    }
    if (first > 0)
        canvas_put(canvas, box.x + box.width - 3, box.y, U'▲', STYLE(INK_ACCENT));
    if (first + inside.height < app->controls.count)
        canvas_put(canvas, box.x + box.width - 3, box.y + box.height - 1, U'▼', STYLE(INK_ACCENT));
}

static void draw_error(struct canvas *canvas, struct rect *area, const struct app *app)
{
    const struct study *study = app->results.study;
    struct panel panel = {.title = (study ? study->model : app->model)->rule == RULE_SHARP
                                       ? "Error: sharp, rms"
                                       : "Error: paper's rule",
                          .stale = !app_is_fresh(app, PRODUCT_STUDY)};
    if (study) {
        const bool within = study_within_bound(study),
                   solved = study->solution.status == SOLVE_DONE;
        add_line(&panel, "estimate", number_scientific(study->solution.estimate), INK_NUMERIC);
        add_line(&panel, model_has_exact(study->model) ? "exact" : "finer mesh",
                 isnan(study->error) && !app_is_fresh(app, PRODUCT_REFERENCE)
                     ? word("…")
                     : number_scientific(study->error),
                 INK_EXACT);
        add_line(&panel, "bound B", number_scientific(model_explored_bound(study->model)),
                 INK_BOUND);
        add_line(&panel,
                 within                                   ? "✓ within the bound"
                 : study->solution.doubt == DOUBT_REFUTED ? "✗ error above estimate"
                 : solved                                 ? "✗ misses the bound"
                                                          : "✗ no solution",
                 word(""), within ? INK_GOOD : INK_BAD);
    }
    draw_panel(canvas, area, &panel);
}

/* With less room than its first four lines need, the stepper goes in the title and the counts
 * share a line. */
static void draw_solver(struct canvas *canvas, struct rect *area, const struct app *app)
{
    const struct study *study = app->results.study;
    struct panel panel = {.title = "Solver", .stale = !app_is_fresh(app, PRODUCT_STUDY)};
    if (!study) {
        draw_panel(canvas, area, &panel);
        return;
    }
    const struct solution *solution = &study->solution;
    const struct number scheme = word(settings[SETTING_SCHEME].choices[study->model->scheme]);
    struct number title, cells, steps;
    if (area->height < 4 + FRAME_ROWS) {
        snprintf(title.text, sizeof title.text, "Solver: %s", solution_stepper_name(solution));
        snprintf(cells.text, sizeof cells.text, "%d cells", solution->cells);
        snprintf(steps.text, sizeof steps.text, "%ld steps", solution->steps);
        panel.title = title.text;
        add_line(&panel, cells.text, steps, INK_PLAIN);
        add_line(&panel, "scheme", scheme, INK_PLAIN);
    } else {
        add_line(&panel, "stepper", word(solution_stepper_name(solution)), INK_PLAIN);
        add_line(&panel, "scheme", scheme, INK_PLAIN);
        add_line(&panel, "cells", number_count(solution->cells), INK_PLAIN);
        add_line(&panel, "steps", number_count(solution->steps), INK_PLAIN);
    }
    add_line(&panel, "data m", number_count(study->model->observations.count), INK_PLAIN);
    draw_panel(canvas, area, &panel);
}

static int count_roles(const struct table *table)
{
    int roles = 0;
    for (int i = 0; i < table->use_count; i++)
        roles += i == 0 || !string_is(table->uses[i].role, table->uses[i - 1].role);
    return roles;
}

/* Adds the headings of the role that starts at a use, and returns the first use of the next. */
static int add_headings(struct text *out, const struct table *table, int first)
{
    struct text headings = {0};
    const int next = table_list_headings(&headings, table, first,
                                         table_use_needs_number(table, &table->uses[first]));
    text_add(out, excerpt_of(headings.data).text);
    text_free(&headings);
    return next;
}

static void list_roles(struct canvas *canvas, struct rect inside, const struct table *table)
{
    for (int i = 0, y = inside.y; i < table->use_count; y++) {
        const char *role = table->uses[i].role;
        struct text line = {0};
        text_format(&line, "%s%s ", role, strchr(role, '=') ? ":" : " from"); /* a place is long */
        i = add_headings(&line, table, i);
        canvas_text(canvas, inside.x + 1, y, inside.width - 2, STYLE(INK_PLAIN), line.data);
        text_free(&line);
    }
}

/* In one line: their headings or, where those do not fit, their numbers, or how many they are. */
static void list_columns(struct canvas *canvas, struct rect inside, const struct table *table)
{
    struct text line = {0};
    for (int i = 0; i < table->use_count;) {
        text_add(&line, i ? ", " : "");
        i = add_headings(&line, table, i);
    }
    if (canvas_measure(canvas, text_string(&line)) > inside.width - 2) {
        text_clear(&line);
        for (int i = 0; i < table->use_count; i++)
            text_format(&line, "%s%d", i ? ", " : "columns ", table->uses[i].column);
    }
    if (canvas_measure(canvas, text_string(&line)) > inside.width - 2) {
        text_clear(&line);
        text_format(&line, "%d columns", table->use_count);
    }
    canvas_text(canvas, inside.x + 1, inside.y, inside.width - 2, STYLE(INK_PLAIN),
                text_string(&line));
    text_free(&line);
}

/* The columns that were read. The title has the count, where a low window cannot cut it off.
 * They take one line if more would leave the next box under `spared` rows. */
static void draw_data(struct canvas *canvas, struct rect *area, const struct table *table,
                      int spared)
{
    if (area->height < LEAST_BOX)
        return;
    const int skipped = table_skipped(table), rows = count_roles(table) + FRAME_ROWS;
    char *title = string_format("Data: %s skipped", skipped ? number_count(skipped).text : "none");
    if (area->height >= rows + spared)
        list_roles(canvas, canvas_box(canvas, rect_take_top(area, rows), title), table);
    else
        list_columns(canvas, canvas_box(canvas, rect_take_top(area, LEAST_BOX), title), table);
    free(title);
}

static struct number percent(double share)
{
    struct number text = word("-");
    if (!isnan(share))
        snprintf(text.text, sizeof text.text, "%.0f%%", 100 * share);
    return text;
}

static const char *run_title(const struct app *app)
{
    if (sampler_running(&app->sampler))
        return sampler_paused(&app->sampler) ? "Run: paused" : "Run: running";
    if (app->replay.active)
        return app->replay.playing ? "Replay: playing" : "Replay";
    if (!app_run_is_current(app))
        return "Run: out of date";
    return app->sampler.run->status == RUN_COMPLETE ? "Run: done" : "Run: stopped";
}

static void draw_run(struct canvas *canvas, struct rect *area, const struct app *app,
                     struct hotspots *spots)
{
    char accepted[2][40];
    const struct run *run = app->sampler.run;
    const int until = replay_until(&app->replay, run);
    struct panel panel = {.title = run_title(app)};
    int cells = run->model->cells;
    for (int i = 0; i < run->model->run.chains && until > 0; i++)
        cells = int_max(cells, run->chains[i].cells[until - 1]);
    add_line(&panel, "", word(""), INK_PLAIN); /* for the progress bar */
    add_line(&panel, "iteration", number_count(until), INK_PLAIN);
    add_line(&panel, "finest h",
             run->model->run.forward == FORWARD_EXACT ? word("exact")
                                                      : number_short(model_h(run->model, cells)),
             INK_PLAIN);
    const bool roomy = area->height > 7;
    if (roomy)
        add_line(&panel, "accepted, by move:", word(""), INK_PLAIN);
    for (enum move move = 0; roomy && move < TWALK_MOVES; move += 2) {
        struct number second;
        snprintf(accepted[move / 2], sizeof accepted[0], "%s %.4s", move_name(move),
                 percent(run_acceptance(run, move)).text);
        snprintf(second.text, sizeof second.text, "%s %.4s", move_name(move + 1),
                 percent(run_acceptance(run, move + 1)).text);
        add_line(&panel, accepted[move / 2], second, INK_PLAIN);
    }
    if (run->guided && area->height > 8)
        add_line(&panel, "tours, by a solve", percent(run_acceptance(run, MOVE_CORRECTION)),
                 INK_PLAIN);
    if (run->phase == RUN_OVER) {
        add_line(&panel, "worst estimate/B", number_digits(run->worst_ratio, 2),
                 run->worst_ratio > 1 ? INK_BAD : INK_GOOD);
        add_line(&panel, "bound B", number_scientific(run->bound), INK_BOUND);
        add_line(&panel, "log evidence",
                 isnan(run->evidence.log) ? word("-") : number_within(run->evidence.log, 0.1),
                 INK_PLAIN);
        add_line(&panel, "solves", number_count(run->solves), INK_PLAIN);
        add_line(&panel, "failed", number_count(run->failures.count),
                 run->failures.count ? INK_WARNING : INK_PLAIN);
        add_line(&panel, "seconds", number_digits(run->seconds, 2), INK_PLAIN);
    }

    const struct rect inside = draw_panel(canvas, area, &panel);
    spots->progress = (struct rect){inside.x + 1, inside.y, inside.width - 2, inside.height > 0};
    draw_slider(canvas, spots->progress, (double)until / run->model->run.iterations, INK_ACCENT);
}

static void draw_factor(struct canvas *canvas, struct rect *area, const struct app *app)
{
    const struct comparison *comparison = app->results.comparison;
    const double b = comparison->model->tolerance;
    struct panel panel = {.title = comparison->reference == REFERENCE_EXACT
                                       ? "Against the exact"
                                       : "Against a finer mesh",
                          .stale = !app_is_fresh(app, PRODUCT_COMPARISON)};
    add_line(&panel, "Bayes factor",
             comparison->bayes_factor > 0.01 ? number_within(comparison->bayes_factor, 0.001)
                                             : number_digits(comparison->bayes_factor, 2),
             INK_NUMERIC);
    if (comparison->reweighted)
        add_line(&panel, "  Monte Carlo ±", number_digits(comparison->bayes_factor_error, 1),
                 INK_PLAIN);
    add_line(&panel, "ABF", number_digits(comparison->abf, 3),
             comparison->abf <= b ? INK_GOOD : INK_BAD);
    add_line(&panel, "EABF bound", number_digits(comparison->eabf_bound, 3),
             comparison->eabf_bound <= b ? INK_GOOD : INK_BAD);
    add_line(&panel, "tolerance b", number_short(b), INK_BOUND);
    add_line(&panel, "mean estimate", number_scientific(comparison->estimate), INK_PLAIN);
    draw_panel(canvas, area, &panel);
}

static bool is_shown_elsewhere(const struct statement *statement)
{
    const enum setting_id id = statement->setting;
    return statement->kind == STATEMENT_VALUE || id == SETTING_TITLE || id == SETTING_ABOUT ||
           id == SETTING_EQUATION || id == SETTING_GEOMETRY || id == SETTING_DRAWS ||
           id == SETTING_H || id == SETTING_B || id == SETTING_SIGMA || id == SETTING_RULE ||
           id == SETTING_SCHEME;
}

/* With single blanks, and a data file by its name alone. Free the result. */
static char *condense(const struct statement *statement)
{
    const char *slash = statement->setting == SETTING_DATA ? strrchr(statement->value, '/') : NULL;
    if (slash)
        return string_format("data = …%s", slash);
    struct text line = {0};
    for (const char *at = statement->line; *at && line.length < 400; at++)
        if (*at != ' ' || at[1] != ' ')
            text_add_bytes(&line, at, 1);
    return text_take(&line);
}

/* The statements that no control or heading shows, each whole and under a mark of its own. Those
 * that do not fit are counted. */
static void draw_problem(struct canvas *canvas, struct rect area, const struct model *model)
{
    if (area.height < LEAST_BOX)
        return;
    struct rect inside = canvas_box(canvas, area, "Problem");
    const struct statement *statements = model->problem.statements;
    int left = 0, hidden = 0;
    for (int i = 0; i < model->problem.count; i++)
        left += !is_shown_elsewhere(&statements[i]);
    for (int i = 0; i < model->problem.count; i++) {
        if (is_shown_elsewhere(&statements[i]))
            continue;
        char *line = condense(&statements[i]);
        const int rows = canvas_paragraph_rows(canvas, inside.width - 2, line);
        const bool more_follow = --left + hidden > 0;
        if (rows + more_follow <= inside.height) {
            const struct rect own = rect_take_top(&inside, rows);
            canvas_text(canvas, own.x, own.y, 1, STYLE(INK_FAINT), "•");
            canvas_paragraph(canvas, (struct rect){own.x + 2, own.y, own.width - 2, rows},
                             STYLE(INK_PLAIN), line);
        } else {
            hidden++;
        }
        free(line);
    }
    if (hidden)
        canvas_format(canvas, inside.x + 2, inside.y, inside.width - 2, STYLE(INK_FAINT),
                      "+%d more: press s", hidden);
}

/* The next box's top is to be the last one's bottom. Returns that row; -1 if no box fits. */
static int share_frame(struct rect *area)
{
    if (area->height < LEAST_BOX - 1)
        return -1;
    area->height++;
    return --area->y;
}

/* With data there are three boxes, which share their frames where they would not fit apart. */
static void draw_numbers(struct canvas *canvas, struct rect *area, const struct app *app)
{
    const struct table *table = app->model->table;
    const bool tight = table && area->height < ERROR_BOX + ROLE_COUNT + FRAME_ROWS + LEAST_BOX;
    int joints[2];
    draw_error(canvas, area, app);
    joints[0] = tight ? share_frame(area) : -1;
    if (table)
        draw_data(canvas, area, table, LEAST_BOX - tight);
    joints[1] = tight ? share_frame(area) : -1;
    draw_solver(canvas, area, app);
    for (int i = 0; i < COUNT_OF(joints); i++) {
        canvas_put(canvas, area->x, joints[i], U'├', STYLE(INK_FAINT));
        canvas_put(canvas, area->x + area->width - 1, joints[i], U'┤', STYLE(INK_FAINT));
    }
}

/* The controls scroll, so they give way to the boxes below while they still show five. */
static int controls_height(const struct app *app, int height)
{
    enum { LEAST = 3 + FRAME_ROWS, USUAL = 5 + FRAME_ROWS, KEPT = 3 + FRAME_ROWS };
    const int below = ERROR_BOX + (app->model->table ? 2 * (LEAST_BOX - 1) : LEAST_BOX);
    const int most = int_max(height - below, int_clamp(height - KEPT, LEAST, USUAL));
    return int_min(app->controls.count + FRAME_ROWS, most);
}

/* If so, the error at the controls' values is left out, as it could seem to contradict the view:
 * a run may have refined the mesh, and a posterior may lie far from those values. */
static bool judges_the_posterior(const struct app *app)
{
    return app->view == VIEW_SAMPLE ? app_run_is_current(app)
                                    : app->view == VIEW_POSTERIOR && app->results.comparison;
}

void sidebar_draw(struct canvas *canvas, struct rect area, const struct app *app,
                  struct hotspots *spots)
{
    draw_controls(canvas, rect_take_top(&area, controls_height(app, area.height)), app, spots);
    if (app->view == VIEW_SAMPLE && app->sampler.run)
        draw_run(canvas, &area, app, spots);
    if (app->view == VIEW_POSTERIOR && app->results.comparison)
        draw_factor(canvas, &area, app);
    if (!judges_the_posterior(app))
        draw_numbers(canvas, &area, app);
    else if (app->model->table)
        draw_data(canvas, &area, app->model->table, 0);
    draw_problem(canvas, area, app->model);
}
