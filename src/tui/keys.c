#include "tui/keys.h"

#include "base/memory.h"
#include "tui/actions.h"
#include "tui/prompt.h"
#include "views/unknowns.h"

#include <string.h>

/* `which` is the place of the pressed key among the binding's. */
typedef void key_action(struct app *app, int which);

/* Keys come in pairs: the first goes back, and the second on. */
static int direction_of(int which)
{
    return which % 2 ? 1 : -1;
}

static void select_control(struct app *app, int which)
{
    app->selected =
        (app->selected + app->controls.count + direction_of(which)) % app->controls.count;
}

static void adjust(struct app *app, int which)
{
    app_set_control(app, control_step(app_control(app), app->model, direction_of(which)));
}

static void type_command(struct app *app, int which)
{
    (void)which;
    app->question = ASK_COMMAND;
    prompt_open(":", "");
}

static void type_value(struct app *app, int which)
{
    (void)which;
    char *label = string_format("%s = ", app_control(app)->label);
    app->question = ASK_CONTROL;
    prompt_open(label, "");
    free(label);
}

/* The digits come first, and then Shift-Tab and Tab. */
static void choose_view(struct app *app, int which)
{
    const int next = ((int)app->view + VIEW_COUNT + direction_of(which)) % VIEW_COUNT;
    app->view = (enum view)(which < VIEW_COUNT ? which : next);
}

static void next_variant(struct app *app, int which)
{
    (void)which;
    if (app_variants(app) == 1)
        app_say(app, INK_PLAIN, "This view has one set of plots; v works in views 1 and 3.");
    app->variant[app->view] = (app->variant[app->view] + 1) % app_variants(app);
}

/* All together, and then each alone. */
static void next_field(struct app *app, int which)
{
    const int count = app->model->quantity_count;
    const field_set drawn = fields_drawn(app->model);
    if (!fields_are_several(drawn)) {
        app_say(app, INK_PLAIN, "This problem has one field; f steps through those of a system.");
        return;
    }
    int field = app->shown_field;
    do {
        field += direction_of(which);
        field = field == count ? ALL_FIELDS : field < ALL_FIELDS ? count - 1 : field;
    } while (field != ALL_FIELDS && !(drawn & FIELD_BIT(field)));
    app->shown_field = field;
}

static void page_unknowns(struct app *app, int which)
{
    app->page = (app->paged_at == app->selected ? app->page : 0) + direction_of(which);
    app->paged_at = app->selected;
}

static void fit(struct app *app, int which)
{
    (void)which;
    app->fit_wanted = true;
}

static void run(struct app *app, int which)
{
    (void)which;
    app_run(app);
}

static void run_other_forward(struct app *app, int which)
{
    (void)which;
    const bool to_exact = app->model->run.forward == FORWARD_NUMERIC;
    if (to_exact && app->model->exact != EXACT_FITS) {
        app_say(app, INK_BAD, "There is no exact solution to run with.");
        return;
    }
    app_apply(app, to_exact ? "forward = exact" : "forward = numeric");
    app_run(app);
}

/* The run to move through, with view 3 showing; NULL, with the reason said, if there is none. */
static const struct run *recording(struct app *app)
{
    const struct sampler *sampler = &app->sampler;
    if (!sampler->run || (sampler_running(sampler) && !sampler_paused(sampler))) {
        app_say(app, INK_PLAIN,
                sampler->run ? "Pause the run with Space first." : "There is no run yet: press r.");
        return NULL;
    }
    app->view = VIEW_SAMPLE;
    return sampler->run;
}

static void pause_or_play(struct app *app, int which)
{
    (void)which;
    if (sampler_running(&app->sampler)) {
        run_pause(app->sampler.run, !sampler_paused(&app->sampler));
        replay_leave(&app->replay);
    } else if (recording(app)) {
        replay_toggle(&app->replay, app->sampler.run);
    }
}

static void step(struct app *app, int which)
{
    const struct run *recorded = recording(app);
    if (recorded)
        replay_seek(&app->replay, recorded,
                    app->replay.active || which == 0
                        ? replay_until(&app->replay, recorded) + direction_of(which)
                        : 1);
}

static void jump(struct app *app, int which)
{
    if (recording(app) && !replay_jump(&app->replay, app->sampler.run, direction_of(which)))
        app_say(app, INK_PLAIN, "This run did not refine its mesh; try a larger h.");
}

static void seek_end(struct app *app, int which)
{
    if (recording(app))
        replay_seek(&app->replay, app->sampler.run, which % 2 ? LIMIT_DRAWS + 1 : 0);
}

static void change_speed(struct app *app, int which)
{
    replay_change_speed(&app->replay, which ? 1 : -1);
    app_say(app, INK_PLAIN, "Replay speed: %s iterations a second.",
            number_count((long long)replay_rate(&app->replay)).text);
}

static void next_chain(struct app *app, int which)
{
    (void)which;
    if (!recording(app))
        return;
    app->replay.chain = (app->replay.chain + 1) % app->sampler.run->model->run.chains;
    app->replay.event = 0;
}

static void back_out(struct app *app, int which)
{
    (void)which;
    if (sampler_running(&app->sampler))
        sampler_stop(&app->sampler);
    else if (app->replay.active && app->view == VIEW_SAMPLE)
        replay_leave(&app->replay);
    else
        app_teach(app, NULL);
}

static void undo(struct app *app, int which)
{
    (void)which;
    app_undo(app);
}

static void pin(struct app *app, int which)
{
    if (which == 0)
        app_pin(app);
    else
        sheet_free(&app->pinned);
    app_say(app, INK_PLAIN,
            which == 0 ? "Pinned: these curves stay, dotted, as you change things. P clears them."
                       : "The pinned curves are cleared.");
}

static void open_menu(struct app *app, int which)
{
    menu_open_problems(&app->menu, which == 1);
}

static void open_settings(struct app *app, int which)
{
    (void)which;
    menu_open_settings(&app->menu, app->model);
}

static void turn_page(struct app *app, int which)
{
    const int next = app->lesson_step + direction_of(which);
    if (!app->lesson) {
        menu_open_problems(&app->menu, true);
    } else if (next == app->lesson->count) {
        app_teach(app, NULL);
        app_say(app, INK_GOOD, "End of the lesson. L lists the others.");
    } else if (next >= 0) {
        app_go_to_step(app, next);
    }
}

static void help(struct app *app, int which)
{
    (void)which;
    app_ask_help(app, "");
}

static void quit(struct app *app, int which)
{
    (void)which;
    app->quitting = true;
}

/* When a key is hinted at. */
enum occasion {
    EXPLORING = 1,
    RUNNING = 2,
    REPLAYING = 4,
    TEACHING = 8,
    ALWAYS = EXPLORING | RUNNING | REPLAYING | TEACHING,
    IN_SYSTEM = 16,
    AMONG_MANY = 32,
    WITH_EXACT = 64,
    WITH_VARIANTS = 128
};

static const struct binding {
    uint32_t keys[7];
    key_action *action;
    const char *label, *ascii_label; /* the second where it differs */
    const char *help;
    const char *hint;
    unsigned occasions;
    int need; /* hints with less go first when room is short */
} bindings[] = {
    {{PRESS_UP, PRESS_DOWN, 'k', 'j'},
     select_control,
     "↑↓",
     "j k",
     "Select a control (arrows up and down, or k and j).",
     "select",
     EXPLORING | TEACHING,
     6},
    {{PRESS_LEFT, PRESS_RIGHT, 'h', 'l'},
     adjust,
     "←→",
     "h l",
     "Adjust it (arrows, h and l, the wheel, or drag its slider).",
     "adjust",
     EXPLORING | TEACHING,
     7},
    {{PRESS_ENTER}, type_value, "⏎", "Enter", "Type its value.", "type", EXPLORING, 3},
    {{'a'}, fit, "a", NULL, "Take the coarsest h that meets the bound.", "fit h", EXPLORING, 4},
    {{'u'}, undo, "u", NULL, "Undo.", "undo", EXPLORING, 1},
    {{'1', '2', '3', '4', PRESS_BACK_TAB, PRESS_TAB},
     choose_view,
     "1-4 Tab",
     NULL,
     "Choose a view.",
     NULL,
     0,
     0},
    {{'v'}, next_variant, "v", NULL, "Other plots, in views 1 and 3.", "plots", WITH_VARIANTS, 6},
    {{'F', 'f'},
     next_field,
     "f",
     NULL,
     "Step through the fields and measures: all together, then each alone. F steps back.",
     "field",
     IN_SYSTEM,
     8},
    {{'<', '>'},
     page_unknowns,
     "< >",
     NULL,
     "Page through the unknowns, where a view cannot show them all.",
     "page",
     AMONG_MANY,
     8},
    {{'p', 'P'},
     pin,
     "p P",
     NULL,
     "Pin the curves, to compare with the next; clear them.",
     "pin",
     EXPLORING,
     1},
    {{'r'}, run, "r", NULL, "Run the t-walk.", "run", EXPLORING | REPLAYING, 8},
    {{'e'},
     run_other_forward,
     "e",
     NULL,
     "Run with the other of the exact and numerical solutions, and overlay the two.",
     "exact",
     WITH_EXACT,
     1},
    {{' '},
     pause_or_play,
     "Space",
     NULL,
     "Pause the run; once it is over, replay it.",
     "play/pause",
     RUNNING | REPLAYING,
     7},
    {{PRESS_ESCAPE},
     back_out,
     "Esc",
     NULL,
     "Stop the run; else leave the replay, or the lesson.",
     "stop",
     RUNNING,
     5},
    {{',', '.'}, step, ", .", NULL, "Step one iteration back or on.", "step", REPLAYING, 6},
    {{'[', ']'},
     jump,
     "[ ]",
     NULL,
     "Jump to the previous or next refinement.",
     "refinement",
     REPLAYING,
     6},
    {{'-', '+', '='}, change_speed, "- +", NULL, "Replay slower or faster.", "speed", REPLAYING, 3},
    {{'g', 'G', PRESS_HOME, PRESS_END},
     seek_end,
     "g G",
     NULL,
     "Go to the run's start or end (also Home, End).",
     NULL,
     0,
     0},
    {{'c'}, next_chain, "c", NULL, "Follow the next chain's steps.", "chain", REPLAYING, 1},
    {{'m', 'L'},
     open_menu,
     "m",
     NULL,
     "Choose a problem; L chooses a lesson.",
     "problem",
     EXPLORING,
     5},
    {{'N', 'n', PRESS_PAGE_UP, PRESS_PAGE_DOWN},
     turn_page,
     "n N",
     NULL,
     "A lesson's next or previous step (also PgDn, PgUp).",
     "next/back",
     TEACHING,
     9},
    {{'s'}, open_settings, "s", NULL, "List and change all settings.", "settings", EXPLORING, 2},
    {{':'},
     type_command,
     ":",
     NULL,
     "Type a statement or command. Tab completes, Ctrl-R searches.",
     "command",
     ALWAYS,
     4},
    {{'?'}, help, "?", NULL, "This help.", "help", ALWAYS, 9},
    {{'q'}, quit, "q", NULL, "Quit.", "quit", ALWAYS, 9},
};

void keys_press(struct app *app, uint32_t key)
{
    for (const struct binding *binding = bindings; binding < bindings + COUNT_OF(bindings);
         binding++)
        for (int which = 0; binding->keys[which]; which++)
            if (binding->keys[which] == key)
                binding->action(app, which);
}

void keys_describe(struct text *out)
{
    text_add(out, "Keys\n");
    for (const struct binding *binding = bindings; binding < bindings + COUNT_OF(bindings);
         binding++)
        text_format(out, "%s\t%s\n", binding->ascii_label ? binding->ascii_label : binding->label,
                    binding->help);
}

bool keys_explain(struct text *out, const char *label)
{
    for (const struct binding *binding = bindings; binding < bindings + COUNT_OF(bindings);
         binding++) {
        bool named = string_is(label, binding->ascii_label ? binding->ascii_label : binding->label);
        for (int which = 0; binding->keys[which]; which++)
            named |= !label[1] && binding->keys[which] == (uint32_t)*label;
        if (named) {
            text_format(out, "The key %s: %s", label, binding->help);
            return true;
        }
    }
    return false;
}

static unsigned activity_of(const struct app *app, bool watching)
{
    if (sampler_running(&app->sampler) && !(watching && sampler_paused(&app->sampler)))
        return RUNNING;
    return watching ? REPLAYING : app->lesson ? 0 : EXPLORING;
}

static unsigned occasions_of(const struct app *app)
{
    const bool watching = app->view == VIEW_SAMPLE && app->sampler.run;
    const unsigned activity = activity_of(app, watching);
    unsigned occasions = activity;
    if (sampler_paused(&app->sampler))
        occasions |= RUNNING;
    if (app->lesson)
        occasions |= TEACHING;
    if (fields_are_several(fields_drawn(app->model)))
        occasions |= IN_SYSTEM;
    if (app->model->unknown_count > FEW_UNKNOWNS && (watching || app->view == VIEW_POSTERIOR))
        occasions |= AMONG_MANY;
    if (activity == REPLAYING && app->model->exact == EXACT_FITS)
        occasions |= WITH_EXACT;
    if (activity == REPLAYING || (activity == EXPLORING && app->view == VIEW_SOLUTION))
        occasions |= WITH_VARIANTS;
    return occasions;
}

static const char *label_on(const struct canvas *canvas, const struct binding *binding)
{
    return binding->ascii_label && canvas->display.charset == CHARSET_ASCII ? binding->ascii_label
                                                                            : binding->label;
}

static int hint_width(const struct canvas *canvas, const struct binding *binding)
{
    return canvas_measure(canvas, label_on(canvas, binding)) +
           canvas_measure(canvas, binding->hint) + 3;
}

void keys_draw_hints(struct canvas *canvas, struct rect row, const struct app *app)
{
    bool shown[COUNT_OF(bindings)] = {false};
    for (int need = 9, room = row.width + 2; need > 0; need--)
        for (int i = 0; i < COUNT_OF(bindings); i++)
            if (bindings[i].need == need && bindings[i].occasions & occasions_of(app) &&
                hint_width(canvas, &bindings[i]) <= room) {
                shown[i] = true;
                room -= hint_width(canvas, &bindings[i]);
            }
    for (int i = 0, x = row.x; i < COUNT_OF(bindings); i++)
        if (shown[i]) {
            x += canvas_text(canvas, x, row.y, row.width, STYLE(INK_ACCENT, .bold = true),
                             label_on(canvas, &bindings[i])) +
                 1;
            x += canvas_text(canvas, x, row.y, row.width, STYLE(INK_PLAIN), bindings[i].hint) + 2;
        }
}
