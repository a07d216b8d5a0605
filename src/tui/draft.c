#include "tui/draft.h"

#include "base/memory.h"
#include "language/mention.h"
#include "problem/head.h"
#include "tui/actions.h"
#include "tui/prompt.h"

#include <string.h>

static bool read_alone(struct problem *problem, const char *lines, struct error *error)
{
    return problem_add_lines(problem, lines, (struct origin){.source = SOURCE_PROMPT}, error);
}

static bool declares_field(const struct problem *typed, const struct model *model)
{
    for (int i = 0; i < typed->count; i++) {
        const struct statement *statement = &typed->statements[i];
        if (statement->kind != STATEMENT_PRIOR && head_is_rate(statement->name) &&
            !problem_find(&model->problem, STATEMENT_SETTING, statement->name) &&
            !mention_anywhere(&model->problem, statement->name))
            return true;
    }
    return false;
}

static bool involves_fields(const struct problem *typed, const struct model *model)
{
    static const char *const suffixes[] = {"", "_x", "_xx", "_t"};
    bool involves = false;
    for (int k = 0; k < model->equation.field_count; k++)
        for (int i = 0; i < COUNT_OF(suffixes); i++) {
            char *name = string_format("%s%s", field_name(model, k), suffixes[i]);
            involves |= mention_anywhere(typed, name) ||
                        problem_find(typed, STATEMENT_SETTING, name) ||
                        problem_find(typed, STATEMENT_VALUE, name);
            free(name);
        }
    return involves;
}

static void replace_problem(struct app *app, const struct model *model)
{
    app_teach(app, NULL);
    app_open(app, model);
    app_say(app, INK_GOOD, "These statements make a problem of their own; u goes back.");
}

static void ask_for_more(struct app *app, enum ink tone, bool alone, const char *lack)
{
    app->question = ASK_MORE;
    app_say(app, tone, "%s: type the rest, a statement a line, or Esc to cancel.\n%s",
            alone ? "A new problem" : "Not yet applied", lack);
    prompt_open("+ ", "");
}

/* Equations that have nothing to do with the present fields are meant in their place. */
static void complete(struct app *app)
{
    struct problem typed = {0};
    struct model_error fault;
    const bool read = read_alone(&typed, app->pending, &fault.error);
    const bool alone = app->draft_is_new ||
                       (declares_field(&typed, app->model) && !involves_fields(&typed, app->model));
    const struct model *model = !read   ? NULL
                                : alone ? model_new(&typed, NULL, &fault)
                                        : model_with(app->model, app->pending, &fault);
    problem_free(&typed);
    if (!model) {
        ask_for_more(app, INK_WARNING, alone, fault.error.text);
    } else if (alone) {
        replace_problem(app, model);
    } else {
        app_change(app, model);
        app_say(app, INK_GOOD, "The statements are applied; u undoes them.");
    }
}

static void restart(struct app *app, const char *lines, bool is_new)
{
    char *copy = string_copy(lines);
    free(app->pending);
    app->pending = copy;
    app->draft_is_new = is_new;
}

/* A line that is no statement is left out, as no later one could replace it. */
static void extend(struct app *app, const char *lines)
{
    struct problem typed = {0};
    struct error error;
    char *longer = string_format("%s\n%s", app->pending, lines + (*lines == ':'));
    if (read_alone(&typed, longer, &error)) {
        restart(app, longer, app->draft_is_new);
        complete(app);
    } else {
        ask_for_more(app, INK_BAD, app->draft_is_new, error.text);
    }
    free(longer);
    problem_free(&typed);
}

void draft_begin(struct app *app)
{
    restart(app, "", true);
    ask_for_more(app, INK_PLAIN, true, "Start with an equation, as in T_t = D*T_xx");
}

void draft_instead_of_value(struct app *app, const char *line)
{
    app->draft_is_new = false;
    extend(app, line);
}

static bool is_plain_u(const struct model *model)
{
    return model->semilinear.applies && string_is(field_name(model, 0), "u");
}

/* A whole problem, pasted, would inherit conditions and data that were meant for other fields.
 * NULL if it is not whole, or if both have the paper's form, where a line replaces its like. */
static const struct model *whole_problem(const struct problem *typed, const struct model *present)
{
    struct model_error ignored;
    const struct model *model = model_new(typed, NULL, &ignored);
    if (!model || !is_plain_u(model) || !is_plain_u(present))
        return model;
    model_release(model);
    return NULL;
}

/* Do the statements fail only for want of others? `changed` is NULL if they fail. */
static bool needs_draft(const struct problem *typed, const struct model *present,
                        const struct model *changed, const struct model_error *fault)
{
    if (changed)
        return changed->equation.field_count > present->equation.field_count &&
               declares_field(typed, present);
    const char *suffix = strrchr(fault->undefined, '_');
    return declares_field(typed, present) || problem_setting(typed, SETTING_GEOMETRY) ||
           (suffix && (string_is(suffix, "_x") || string_is(suffix, "_xx")));
}

void draft_take(struct app *app, enum question question, const char *lines)
{
    if (question == ASK_MORE) {
        extend(app, lines);
        return;
    }
    struct problem typed = {0};
    struct model_error fault;
    const bool read = read_alone(&typed, lines, &fault.error);
    const struct model *whole = read ? whole_problem(&typed, app->model) : NULL;
    const struct model *changed = whole ? NULL : model_with(app->model, lines, &fault);
    if (whole) {
        replace_problem(app, whole);
    } else if (read && needs_draft(&typed, app->model, changed, &fault)) {
        model_release(changed);
        restart(app, lines, false);
        complete(app);
    } else {
        app_accept(app, lines, changed, &fault);
    }
    problem_free(&typed);
}
