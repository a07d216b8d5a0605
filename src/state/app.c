#include "state/app.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>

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

void app_ask_help(struct app *app, const char *topic)
{
    free(app->help_topic);
    app->help_topic = string_copy(topic);
}

void app_select(struct app *app, const char *name)
{
    for (int i = 0; i < app->controls.count; i++)
        if (string_is(app->controls.items[i].name, name) ||
            string_is(app->controls.items[i].label, name))
            app->selected = i;
}

int field_to_show(const struct model *model, const char *name)
{
    const int field = model_quantity(model, name);
    const field_set drawn = fields_drawn(model);
    return field >= 0 && drawn & FIELD_BIT(field) && fields_are_several(drawn) ? field : ALL_FIELDS;
}

/* The old model must outlive the call: the selected control's name lies in it. */
static void install(struct app *app, const struct model *model)
{
    const char *selected = app->model ? app_control(app)->name : "h";
    if (app->shown_field != ALL_FIELDS)
        app->shown_field = field_to_show(model, field_name(app->model, app->shown_field));
    /* The first view shows the data, whichever way they are drawn. */
    if (!app->model || !fields_traced(model) != !fields_traced(app->model))
        app->variant[VIEW_SOLUTION] = fields_traced(model) ? SHOW_OVER_TIME : SHOW_PROFILE;
    app->model = model;
    free(app->statements);
    app->statements = model_text(model, MODEL_TEXT_IN_USE, NULL);
    app->shown_time = model->observations.time_count > 1
                          ? int_min(app->shown_time, study_snapshot_count(model) - 1)
                          : ALL_TIMES;
    app->controls = controls_of(model, app->home, app->shown_time);
    app->selected = 0;
    app_select(app, selected);
    app->fit_wanted = false;
}

bool app_init(struct app *app, const struct model *model, int wake)
{
    *app = (struct app){.home = model_retain(model),
                        .workers = {worker_new(wake), worker_new(wake)},
                        .sampler = {.wake = wake},
                        .shown_time = ALL_TIMES,
                        .shown_field = ALL_FIELDS,
                        .paged_at = -1,
                        .replay_wanted = LESSON_NO_REPLAY,
                        .ignore = ""};
    install(app, model_retain(model));
    return app->workers[WORKER_OF_THE_MESH] && app->workers[WORKER_OF_THE_REST];
}

void app_free(struct app *app)
{
    sampler_free(&app->sampler);
    worker_free(app->workers[WORKER_OF_THE_MESH]);
    worker_free(app->workers[WORKER_OF_THE_REST]);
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
    free(app->help_topic);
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
    app->shown_field = ALL_FIELDS;
    sheet_free(&app->pinned);
    app_change(app, model);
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

void app_run(struct app *app)
{
    struct error error;
    if (!sampler_start(&app->sampler, app->model, &error)) {
        app_say(app, INK_BAD, "Cannot run: %s", error.text);
        return;
    }
    replay_leave(&app->replay);
    app->view = VIEW_SAMPLE;
    app->variant[VIEW_SAMPLE] %= app_variants(app);
}

int app_variants(const struct app *app)
{
    /* Two unknowns have their one pair in the joint plot. */
    const struct model *model = app->sampler.run ? app->sampler.run->model : app->model;
    return app->view == VIEW_SOLUTION ? SOLUTION_VARIANTS
           : app->view == VIEW_SAMPLE ? SAMPLE_VARIANTS - (model->unknown_count < 3)
                                      : 1;
}

field_set app_shown_fields(const struct app *app, const struct model *model)
{
    const int field = app->shown_field == ALL_FIELDS
                          ? ALL_FIELDS
                          : field_to_show(model, field_name(app->model, app->shown_field));
    return field == ALL_FIELDS ? fields_drawn(model) : FIELD_BIT(field);
}

product_set app_shown_products(const struct app *app)
{
    product_set shown = PRODUCT_BIT(PRODUCT_STUDY);
    const int variant = app->variant[VIEW_SOLUTION];
    if (app->view == VIEW_SOLUTION)
        shown |= PRODUCT_BIT(PRODUCT_DATA);
    if (app->view == VIEW_SOLUTION &&
        (variant == SHOW_OVER_TIME || variant == SHOW_HEAT_MAP || app_is_large(app)))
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
        /* A coarse comparison is a whole picture, but a growing error plot lacks meshes. */
        if (app_shown_products(app) & PRODUCT_BIT(product) &&
            !(product == PRODUCT_COMPARISON ? app_is_fresh : app_is_final)(app, product))
            return true;
    return false;
}
