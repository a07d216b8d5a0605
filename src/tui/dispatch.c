#include "tui/dispatch.h"

#include "base/memory.h"
#include "problem/head.h"
#include "tui/actions.h"
#include "tui/commands.h"
#include "tui/draft.h"
#include "tui/help.h"
#include "tui/keys.h"
#include "tui/prompt.h"

#include <math.h>
#include <string.h>

enum { EXIT_BY_CONTROL_C = 130 };

static void show_nearest_time(struct app *app, const char *typed)
{
    const double *times = app->model->observations.times;
    char *end = NULL;
    const double wanted = strtod(typed, &end);
    int best = string_is(typed, "all") ? ALL_TIMES : 0;
    if (best != ALL_TIMES && (end == typed || *end)) {
        app_say(app, INK_BAD,
                "Type one of the observation times, or all. To change them, type :time = ...");
        return;
    }
    for (int i = 1; best != ALL_TIMES && i < study_snapshot_count(app->model); i++)
        if (fabs(times[study_snapshot_time(app->model, i)] - wanted) <
            fabs(times[study_snapshot_time(app->model, best)] - wanted))
            best = i;
    app_set_control(app, best);
}

/* A value that starts with ~ is a prior. */
static void give_value(struct app *app, const char *before, const char *name, const char *typed)
{
    char *statements = string_format("%s\n%s %s%s", before, name, *typed == '~' ? "" : "= ", typed);
    app_apply(app, statements);
    free(statements);
}

static void take_line(struct app *app, char *line)
{
    const char *typed = string_trim(line);
    const enum question question = app->question;
    app->question = ASK_COMMAND;
    app_clear_message(app);
    if (question == ASK_COMMAND) {
        prompt_remember(typed);
        commands_execute(app, typed);
    } else if (question == ASK_MORE) {
        prompt_remember(typed);
        draft_take(app, question, typed);
    } else if (question == ASK_VALUE && head_find_equals(typed)) {
        prompt_remember(typed);
        draft_instead_of_value(app, typed);
    } else if (*typed && question == ASK_VALUE) {
        give_value(app, app->pending, app->asked_name, typed);
    } else if (*typed && app_control(app)->kind == CONTROL_SHOWN_TIME) {
        show_nearest_time(app, typed);
    } else if (*typed) {
        give_value(app, "", app_control(app)->name, typed);
    }
}

static void close_prompt(struct app *app)
{
    prompt_close();
    app->question = ASK_COMMAND;
    app_clear_message(app);
}

static void edit(struct app *app, const struct input *input)
{
    const bool erases_prompt = input->key == PRESS_BACKSPACE && !*prompt_state().line &&
                               string_is(prompt_state().label, ":");
    if (input->key == PRESS_ESCAPE || erases_prompt) {
        close_prompt(app);
        return;
    }
    char *line = prompt_feed(input);
    if (line)
        take_line(app, line);
    free(line);
}

/* Pasted text is never taken for keys. Several lines are applied together, or not at all. */
static void paste(struct app *app, char *pasted)
{
    if (!pasted) {
        app_say(app, INK_BAD, "What was pasted is not text, or is over the limit of 4 MB.");
        return;
    }
    const char *text =
        strchr(string_trim(pasted), '\n') ? string_trim(pasted) : strsep(&pasted, "\n");
    if (app->question == ASK_OVERWRITE)
        app->question = ASK_COMMAND;
    if (strchr(text, '\n')) {
        const enum question question = app->question;
        const bool continues =
            prompt_is_open() && (question == ASK_COMMAND || question == ASK_MORE);
        char *statements = string_format("%s%s", continues ? prompt_state().line : "", text);
        close_prompt(app);
        draft_take(app, question, statements);
        if (!app->message)
            app_say(app, INK_GOOD, "The pasted statements are applied; u undoes them.");
        free(statements);
        return;
    }
    if (!prompt_is_open())
        prompt_open(":", "");
    prompt_insert(text);
}

static void choose(struct app *app)
{
    const struct menu_item *item = app->menu.items[app->menu.selected];
    const int selected = app->menu.selected;
    const bool stays = app->menu.kind == MENU_SETTINGS && !item->needs_editing,
               edits = item->needs_editing;
    char *line = string_copy(item->line);
    menu_close(&app->menu);
    if (edits)
        prompt_open(":", line);
    else
        commands_execute(app, line);
    free(line);
    if (stays) {
        menu_open_settings(&app->menu, app->model);
        app->menu.selected = selected;
    }
}

/* Rows that a key scrolls by; 0 if it is no such key. */
static int rows_of(uint32_t key)
{
    switch (key) {
    case PRESS_UP:
    case 'k': return -1;
    case PRESS_DOWN:
    case 'j': return 1;
    case PRESS_PAGE_UP: return -12;
    case PRESS_PAGE_DOWN:
    case ' ': return 12;
    case PRESS_HOME: return -1000;
    case PRESS_END: return 1000;
    default: return 0;
    }
}

/* Among the problems a letter searches, but j, k and q keep their meanings until one has. */
static bool is_search_key(const struct menu *menu, uint32_t key)
{
    const bool letter = key >= ' ' && key < 0x7F;
    return menu->kind == MENU_PROBLEMS &&
           (key == PRESS_BACKSPACE || (letter && (*menu->search || !strchr("jkq ", (int)key))));
}

static void browse(struct app *app, uint32_t key, const struct hotspots *spots)
{
    const int rows = rows_of(key);
    if (app->help && rows) {
        app->help_scroll =
            int_clamp(app->help_scroll + rows, 0, spots->help_limit ? spots->help_limit : 200);
    } else if (app->help) {
        free(app->help);
        app->help = NULL;
    } else if (is_search_key(&app->menu, key)) {
        menu_type(&app->menu, (char)(key == PRESS_BACKSPACE ? 0 : key));
    } else if (rows) {
        app->menu.selected = int_clamp(app->menu.selected + rows, 0, app->menu.count - 1);
    } else if (key == PRESS_ENTER && app->menu.count > 0) {
        choose(app);
    } else if (key < 0x80 && strchr("\033qmsL", (int)key)) {
        menu_close(&app->menu);
    }
}

static bool is_browsing(const struct app *app)
{
    return app->help || app->menu.kind != MENU_CLOSED;
}

static void interrupt(struct app *app, const struct hotspots *spots)
{
    if (prompt_is_open() || app->question == ASK_OVERWRITE) {
        close_prompt(app);
    } else if (is_browsing(app)) {
        browse(app, PRESS_ESCAPE, spots);
    } else if (sampler_running(&app->sampler) && !cancel_requested(&app->sampler.cancel)) {
        sampler_stop(&app->sampler);
    } else {
        app->quitting = true;
        app->exit_code = EXIT_BY_CONTROL_C;
    }
}

static void answer_overwrite(struct app *app, uint32_t key)
{
    const bool yes = key == 'y' || key == 'Y';
    app->question = ASK_COMMAND;
    app->ignore = yes ? "es\n" : key == 'n' ? "o\n" : "";
    if (yes)
        commands_confirm(app);
    else
        app_say(app, INK_PLAIN, "Nothing was written.");
}

/* The rest of a typed "yes" or "no", and its Enter, are not keys. */
static bool trails_answer(struct app *app, uint32_t key)
{
    const char *ignored = app->ignore;
    const bool trails = *ignored && (key == (uint32_t)*ignored || key == PRESS_ENTER);
    app->ignore = trails && key != PRESS_ENTER ? ignored + 1 : "";
    return trails;
}

static void press(struct app *app, const struct input *input, const struct hotspots *spots)
{
    const bool edits_word =
        prompt_is_open() && input->key < 0x80 && strchr("bfd\x7F", (int)input->key);
    if (input->after_escape && !edits_word) { /* two keys, typed close together */
        press(app, &(struct input){.kind = INPUT_KEY, .key = PRESS_ESCAPE}, spots);
        press(app, &(struct input){.kind = INPUT_KEY, .key = input->key}, spots);
        return;
    }
    if (trails_answer(app, input->key))
        return;
    const bool dismisses = app->message && input->key == PRESS_ESCAPE && app->tone == INK_BAD &&
                           !sampler_running(&app->sampler);
    if (!prompt_is_open())
        app_clear_message(app);
    if (input->key == CONTROL('c'))
        interrupt(app, spots);
    else if (screen_is_too_small(app))
        app->quitting = input->key == 'q';
    else if (prompt_is_open())
        edit(app, input);
    else if (app->question == ASK_OVERWRITE)
        answer_overwrite(app, input->key);
    else if (is_browsing(app))
        browse(app, input->key, spots);
    else if (!dismisses)
        keys_press(app, input->key);
}

static double place_on(struct rect track, int x)
{
    return (double)(x - track.x) / int_max(1, track.width - 1);
}

static void click(struct app *app, const struct input *input, const struct hotspots *spots)
{
    app->held = HELD_NOTHING;
    for (enum view view = 0; view < VIEW_COUNT; view++)
        if (rect_contains(spots->tabs[view], input->x, input->y))
            app->view = view;
    if (rect_contains(spots->progress, input->x, input->y))
        app->held = HELD_PROGRESS;
    if (rect_contains(spots->sliders[app->selected], input->x, input->y))
        app->held = HELD_SLIDER;
}

static void point(struct app *app, const struct input *input, const struct hotspots *spots)
{
    const bool wheel = input->action >= MOUSE_WHEEL_UP;
    app_clear_message(app);
    if (is_browsing(app)) {
        const bool on_item = !app->help && rect_contains(spots->menu, input->x, input->y);
        const int item = on_item ? spots->menu_items[input->y - spots->menu.y] : -1;
        if (on_item && !wheel && (item < 0 || item >= app->menu.count))
            return;
        if (on_item && !wheel)
            app->menu.selected = item;
        if (input->action != MOUSE_DRAG)
            browse(app,
                   wheel     ? (input->action == MOUSE_WHEEL_UP ? PRESS_UP : PRESS_DOWN)
                   : on_item ? PRESS_ENTER
                             : PRESS_ESCAPE,
                   spots);
        return;
    }
    for (int i = 0; i < app->controls.count && input->action != MOUSE_DRAG; i++)
        if (rect_contains(spots->rows[i], input->x, input->y))
            app->selected = i;
    if (wheel)
        keys_press(app, input->action == MOUSE_WHEEL_UP ? PRESS_RIGHT : PRESS_LEFT);
    else if (input->action == MOUSE_PRESS)
        click(app, input, spots);
    if (!wheel && app->held == HELD_SLIDER)
        app_set_control(app, control_value_at(app_control(app),
                                              place_on(spots->sliders[app->selected], input->x)));
    else if (!wheel && app->held == HELD_PROGRESS && app->sampler.run &&
             !sampler_running(&app->sampler))
        replay_seek(
            &app->replay, app->sampler.run,
            round(place_on(spots->progress, input->x) * app->sampler.run->model->run.iterations));
}

void dispatch_input(struct app *app, const struct input *input, const struct hotspots *spots)
{
    if (input->kind == INPUT_KEY)
        press(app, input, spots);
    else if (input->kind == INPUT_PASTE && !screen_is_too_small(app) && !is_browsing(app))
        paste(app, input->pasted);
    else if (input->kind == INPUT_MOUSE && !screen_is_too_small(app) && !prompt_is_open() &&
             app->question != ASK_OVERWRITE)
        point(app, input, spots);
    help_answer(app);
    if (input->kind == INPUT_END) {
        app->quitting = true;
        app->exit_code = 128 + input->signal_number;
    }
}
