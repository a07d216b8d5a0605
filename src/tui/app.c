#include "tui/app.h"

#include "base/memory.h"
#include "tui/caption.h"
#include "tui/prompt.h"
#include "tui/views.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void app_clear_message(struct app *app)
{
    free(app->message);
    app->message = NULL;
}

void app_say(struct app *app, enum ink tone, const char *format, ...)
{
    char message[sizeof(struct error) + 256];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    app_clear_message(app);
    app->message = string_copy(message);
    app->tone = tone;
}

static void select_control(struct app *app, const char *name)
{
    for (int i = 0; i < app->controls.count; i++)
        if (string_is(app->controls.items[i].name, name) ||
            string_is(app->controls.items[i].label, name))
            app->selected = i;
}

/* The old model must outlive the call: the selected control's name lies in it. */
static void install(struct app *app, const struct model *model)
{
    const char *selected = app->model ? app_control(app)->name : "h";
    app->model = model;
    free(app->statements);
    app->statements = model_text(model, MODEL_TEXT_IN_USE, NULL);
    app->shown_time = model->observations.time_count > 1
                          ? int_min(app->shown_time, study_snapshot_count(model) - 1)
                          : ALL_TIMES;
    app->controls = controls_of(model, app->home, app->shown_time);
    app->selected = 0;
    select_control(app, selected);
    app->fit_wanted = false;
}

bool app_init(struct app *app, const struct model *model, int wake)
{
    *app = (struct app){.home = model_retain(model),
                        .worker = worker_new(wake),
                        .sampler = {.wake = wake},
                        .shown_time = ALL_TIMES,
                        .replay_wanted = LESSON_NO_REPLAY,
                        .ignore = ""};
    install(app, model_retain(model));
    return app->worker != NULL;
}

void app_free(struct app *app)
{
    sampler_free(&app->sampler);
    worker_free(app->worker);
    results_free(&app->results);
    while (app->undo_count > 0)
        model_release(app->undo[--app->undo_count]);
    model_release(app->model);
    model_release(app->home);
    lesson_free(app->lesson);
    sheet_free(&app->pinned);
    menu_close(&app->menu);
    free(app->statements);
    free(app->message);
    free(app->help);
    free(app->pending);
    free(app->asked_name);
}

void app_change(struct app *app, const struct model *model)
{
    /* Each model holds its own copy of the observations, so large data get a shorter memory. */
    const int depth = int_clamp(5 * LIMIT_ROWS / model->observations.count, 2, UNDO_DEPTH);
    while (app->undo_count >= depth) {
        model_release(app->undo[0]);
        app->undo_count--;
        for (int i = 0; i < app->undo_count; i++)
            app->undo[i] = app->undo[i + 1];
    }
    app->undo[app->undo_count++] = app->model;
    install(app, model);
}

void app_open(struct app *app, const struct model *model)
{
    model_release(app->home);
    app->home = model_retain(model);
    app->shown_time = ALL_TIMES;
    sheet_free(&app->pinned);
    app_change(app, model);
}

static void ask_for_value(struct app *app, const char *statements, const struct model_error *fault)
{
    char *pending = string_copy(statements), *label = string_format("%s = ", fault->undefined);
    free(app->pending);
    free(app->asked_name);
    app->pending = pending;
    app->asked_name = string_copy(fault->undefined);
    app->question = ASK_VALUE;
    const char *suggestion = strstr(fault->error.text, "did you mean");
    app_say(app, INK_WARNING, "%s is a new parameter%s%.*s Type its value, or Esc to cancel.",
            fault->undefined, suggestion ? ", or " : ".",
            suggestion ? (int)strcspn(suggestion, "?") + 1 : 0, suggestion ? suggestion : "");
    prompt_open(label, "");
    free(label);
}

void app_apply(struct app *app, const char *statements)
{
    struct model_error fault;
    const struct model *model = model_with(app->model, statements, &fault);
    if (model)
        app_change(app, model);
    else if (*fault.undefined)
        ask_for_value(app, statements, &fault);
    else
        app_say(app, INK_BAD, "%s", fault.error.text);
}

void app_undo(struct app *app)
{
    if (app->undo_count == 0) {
        app_say(app, INK_PLAIN, "There is nothing to undo.");
        return;
    }
    const struct model *undone = app->model;
    install(app, app->undo[--app->undo_count]);
    model_release(undone);
}

void app_set_control(struct app *app, double value)
{
    struct control *control = &app->controls.items[app->selected];
    if (value == control->value)
        return;
    if (control->kind == CONTROL_SHOWN_TIME) {
        app->shown_time = (int)value;
        control->value = value;
        return;
    }
    char *statement = control_statement(control, app->model, value);
    app_apply(app, statement);
    free(statement);
}

void app_run(struct app *app)
{
    struct error error;
    if (!sampler_start(&app->sampler, app->model, &error)) {
        app_say(app, INK_BAD, "Cannot run: %s", error.text);
        return;
    }
    app->replay = (struct replay){.speed = app->replay.speed};
    app->view = VIEW_SAMPLE;
}

void app_pin(struct app *app)
{
    sheet_free(&app->pinned);
    app->pinned = view_figures(app);
}

int app_variants(const struct app *app)
{
    return app->view == VIEW_SOLUTION ? SOLUTION_VARIANTS
           : app->view == VIEW_SAMPLE ? SAMPLE_VARIANTS
                                      : 1;
}

void app_teach(struct app *app, struct lesson *lesson)
{
    lesson_free(app->lesson);
    app->lesson = lesson;
    app->replay_wanted = LESSON_NO_REPLAY;
    sheet_free(&app->pinned);
    if (!lesson)
        return;
    app->lesson_step = 0;
    app_open(app, model_retain(lesson->steps[0].model));
    app_go_to_step(app, 0);
}

void app_go_to_step(struct app *app, int step)
{
    const struct lesson_step *next = &app->lesson->steps[step];
    if (next->pin && step == app->lesson_step + 1)
        app_pin(app);
    else
        sheet_free(&app->pinned);
    app->lesson_step = step;
    if (next->model != app->model)
        app_change(app, model_retain(next->model));
    if (next->select)
        select_control(app, next->select);
    if (next->run && !app_run_is_current(app))
        app_run(app);
    app->replay = (struct replay){.speed = app->replay.speed};
    app->replay_wanted = next->replay;
    app->view = (enum view)next->view;
    app->variant[app->view] = next->variant % app_variants(app);
}

static product_set shown_products(const struct app *app)
{
    product_set shown = PRODUCT_BIT(PRODUCT_STUDY);
    const int variant = app->variant[VIEW_SOLUTION];
    if (app->view == VIEW_SOLUTION)
        shown |= PRODUCT_BIT(PRODUCT_DATA);
    if (app->view == VIEW_SOLUTION &&
        (variant == SHOW_OVER_TIME || variant == SHOW_HEAT_MAP || view_is_large(app)))
        shown |= PRODUCT_BIT(PRODUCT_HISTORY);
    if (app->view == VIEW_ERROR)
        shown |= PRODUCT_BIT(PRODUCT_CONVERGENCE);
    if (app->view == VIEW_POSTERIOR)
        shown |= PRODUCT_BIT(PRODUCT_COMPARISON);
    return shown;
}

bool app_is_waiting(const struct app *app)
{
    for (enum product product = 0; product < PRODUCT_COUNT; product++)
        if (shown_products(app) & PRODUCT_BIT(product) && !app_is_fresh(app, product))
            return true;
    return false;
}

static void apply_fit(struct app *app)
{
    const int cells = app->results.fit_cells;
    app->fit_wanted = false;
    if (!cells) {
        app_say(app, INK_BAD, "No mesh within the limit of %s cells meets the bound.",
                number_count(LIMIT_CELLS).text);
    } else if (cells == app->model->cells) {
        app_say(app, INK_GOOD, "This is already the coarsest h that meets the bound.");
    } else {
        char *statement = string_format("h = %s", model_h_text(app->model, cells).text);
        app_apply(app, statement);
        free(statement);
    }
}

static void start_wanted_replay(struct app *app)
{
    if (app->replay_wanted == LESSON_FIRST_REFINEMENT)
        replay_jump(&app->replay, app->sampler.run, 1);
    else
        replay_seek(&app->replay, app->sampler.run, app->replay_wanted);
    app->replay_wanted = LESSON_NO_REPLAY;
}

bool app_synchronise(struct app *app)
{
    bool changed = worker_collect(app->worker, &app->results);
    changed |= sampler_collect(&app->sampler);
    if (app->fit_wanted && app_is_fresh(app, PRODUCT_FIT)) {
        apply_fit(app);
        changed = true;
    }
    if (app->replay_wanted != LESSON_NO_REPLAY && app->sampler.run &&
        !sampler_running(&app->sampler)) {
        start_wanted_replay(app);
        changed = true;
    }
    product_set wanted = shown_products(app);
    const struct study *study = app_is_fresh(app, PRODUCT_STUDY) ? app->results.study : NULL;
    if (app->fit_wanted ||
        (study && !study_within_bound(study) && solution_may_improve(&study->solution)))
        wanted |= PRODUCT_BIT(PRODUCT_FIT);
    if (app->lesson)
        wanted |= caption_needs(app->lesson->steps[app->lesson_step].caption.data);
    worker_request(app->worker, app->model, wanted);
    return changed;
}
