#include "tui/actions.h"

#include "base/memory.h"
#include "language/build.h"
#include "state/caption.h"
#include "tui/prompt.h"
#include "views/views.h"

#include <string.h>

static void ask_for_value(struct app *app, const char *statements, const struct model_error *fault)
{
    char *pending = string_copy(statements), *label = string_format("%s = ", fault->undefined);
    free(app->pending);
    free(app->asked_name);
    app->pending = pending;
    app->asked_name = string_copy(fault->undefined);
    app->question = ASK_VALUE;
    const char *suggestion = strstr(fault->error.text, "did you mean");
    char *or_field =
        string_format("\nIf it is a field, type its equation: %s_t = ...", fault->undefined);
    app_say(app, INK_WARNING, "%s is a new parameter%s%.*s Type its value, or Esc to cancel.%s",
            fault->undefined, suggestion ? ", or " : ".",
            suggestion ? (int)strcspn(suggestion, "?") + 1 : 0, suggestion ? suggestion : "",
            strstr(pending, "_t") ? or_field : "");
    free(or_field);
    prompt_open(label, "");
    free(label);
}

void app_accept(struct app *app, const char *statements, const struct model *model,
                const struct model_error *fault)
{
    if (model)
        app_change(app, model);
    else if (*fault->undefined)
        ask_for_value(app, statements, fault);
    else
        app_say(app, INK_BAD, "%s", fault->error.text);
}

void app_apply(struct app *app, const char *statements)
{
    struct model_error fault;
    app_accept(app, statements, model_with(app->model, statements, &fault), &fault);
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

void app_pin(struct app *app)
{
    sheet_free(&app->pinned);
    app->pinned = view_figures(app);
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
        app_select(app, next->select);
    app->shown_field = next->field ? field_to_show(app->model, next->field) : ALL_FIELDS;
    if (next->run && !app_run_is_current(app))
        app_run(app);
    replay_leave(&app->replay);
    app->replay_wanted = next->replay;
    app->view = (enum view)next->view;
    app->variant[app->view] = next->variant % app_variants(app);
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
    bool changed = worker_collect(app->workers[WORKER_OF_THE_MESH], &app->results);
    changed |= worker_collect(app->workers[WORKER_OF_THE_REST], &app->results);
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
    product_set wanted = app_shown_products(app) | PRODUCT_BIT(PRODUCT_REFERENCE);
    const struct study *study = app_is_fresh(app, PRODUCT_STUDY) ? app->results.study : NULL;
    if (app->fit_wanted ||
        (study && !study_within_bound(study) && solution_may_improve(&study->solution)))
        wanted |= PRODUCT_BIT(PRODUCT_FIT);
    if (app->lesson)
        wanted |= caption_needs(app->lesson->steps[app->lesson_step].caption.data);
    worker_request(app->workers[WORKER_OF_THE_MESH], app->model, wanted & PRODUCTS_OF_THE_MESH);
    worker_request(app->workers[WORKER_OF_THE_REST], app->model, wanted & ~PRODUCTS_OF_THE_MESH);
    return changed;
}
