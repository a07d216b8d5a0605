/* The explorer's state, and the changes to it that need neither the prompt nor the views. */
#pragma once

#include "scheme/stepper.h"
#include "state/controls.h"
#include "state/lesson.h"
#include "state/menu.h"
#include "state/replay.h"
#include "state/sampler.h"
#include "state/worker.h"

enum view { VIEW_SOLUTION, VIEW_ERROR, VIEW_SAMPLE, VIEW_POSTERIOR, VIEW_COUNT };
enum solution_variant {
    SHOW_PROFILE,
    SHOW_OVER_TIME,
    SHOW_HEAT_MAP,
    SHOW_RESIDUALS,
    SOLUTION_VARIANTS
};
enum sample_variant { SHOW_HISTOGRAMS, SHOW_JOINT, SHOW_DIAGNOSTICS, SHOW_PAIRS, SAMPLE_VARIANTS };

/* What the line being typed, or the next key, answers. */
enum question { ASK_COMMAND, ASK_CONTROL, ASK_VALUE, ASK_MORE, ASK_OVERWRITE };

enum { UNDO_DEPTH = 200 };

struct app {
    const struct model *model;
    char *statements;         /* of the model, to tell whether a run is out of date */
    const struct model *home; /* as loaded */
    const struct model *undo[UNDO_DEPTH];
    int undo_count;
    struct controls controls;

    struct worker *workers[WORKER_COUNT];
    struct results results;
    bool fit_wanted;
    struct sampler sampler;
    struct replay replay;

    enum view view;
    int variant[VIEW_COUNT];
    int selected;       /* control */
    int shown_time;     /* a snapshot, or ALL_TIMES */
    int shown_field;    /* or ALL_FIELDS */
    int page, paged_at; /* of the unknowns, which holds while that control stays selected */
    struct sheet pinned;
    enum { HELD_NOTHING, HELD_SLIDER, HELD_PROGRESS } held; /* by the mouse */

    char *message; /* NULL if there is none; the next key clears it */
    enum ink tone;
    char *help_topic; /* asked for and not yet answered, or NULL */
    char *help;       /* the page shown, or NULL */
    int help_scroll;
    struct menu menu;

    enum question question;
    char *pending;      /* the statements or command that wait for the answer */
    char *asked_name;   /* for ASK_VALUE */
    bool draft_is_new;  /* for ASK_MORE: `pending` is to stand alone */
    bool may_overwrite; /* while the command that the user has agreed to is carried out */
    const char *ignore; /* the keys that may trail a one-key answer */

    struct lesson *lesson;
    int lesson_step;
    int replay_wanted; /* by the lesson, once its run is over */

    int width, height; /* of the screen */
    struct display display;
    bool quitting;
    int exit_code;
};

/* False if the workers cannot start. */
bool app_init(struct app *app, const struct model *model, int wake);
void app_free(struct app *app);

void app_say(struct app *app, enum ink tone, const char *format, ...) PRINTF_LIKE(3, 4);
void app_clear_message(struct app *app);
/* "" asks for the whole page. */
void app_ask_help(struct app *app, const char *topic);

/* Each takes the reference over. app_open is for another problem, which `reset` then returns to. */
void app_change(struct app *app, const struct model *model);
void app_open(struct app *app, const struct model *model);
void app_undo(struct app *app);

/* A control, by its name or label. */
void app_select(struct app *app, const char *name);
void app_run(struct app *app);
int app_variants(const struct app *app);

/* ALL_FIELDS if the model has no plot of that name, or no other. */
int field_to_show(const struct model *model, const char *name);
/* Of the model that a result was made for, which may be an earlier one with other fields. */
field_set app_shown_fields(const struct app *app, const struct model *model);
product_set app_shown_products(const struct app *app);
/* Is something on screen still being computed? */
bool app_is_waiting(const struct app *app);

/* Is there room for more plots? */
static inline bool app_is_large(const struct app *app)
{
    return app->width >= 130 && app->height >= 34;
}

static inline bool app_is_fresh(const struct app *app, enum product product)
{
    return app->results.made_for[product] == app->model;
}

/* Fresh, and not a draft that the worker is still improving on. */
static inline bool app_is_final(const struct app *app, enum product product)
{
    const struct results *results = &app->results;
    if (!app_is_fresh(app, product))
        return false;
    if (product == PRODUCT_CONVERGENCE)
        return convergence_is_whole(results->convergence);
    return product != PRODUCT_COMPARISON || !results->comparison || results->comparison->final;
}

/* Does view 4 wait for its comparison, or for a sharper one? */
static inline bool app_is_comparing(const struct app *app)
{
    return app->view == VIEW_POSTERIOR && !app_is_final(app, PRODUCT_COMPARISON);
}

static inline bool app_run_is_current(const struct app *app)
{
    return app->sampler.run && string_is(app->sampler.statements, app->statements);
}

static inline const struct control *app_control(const struct app *app)
{
    return &app->controls.items[app->selected];
}
