#include "tui/commands.h"

#include "base/memory.h"
#include "expr/parse.h"
#include "problem/builtin.h"
#include "problem/quote.h"
#include "tui/actions.h"
#include "tui/draft.h"
#include "tui/files.h"
#include "tui/vocabulary.h"

#include <string.h>

static void do_run(struct app *app, const char *words)
{
    if (*words)
        app_say(app, INK_BAD, "run takes nothing after it; set iterations = N first");
    else
        app_run(app);
}

static void do_new(struct app *app, const char *words)
{
    (void)words;
    draft_begin(app);
}

static void do_reset(struct app *app, const char *words)
{
    (void)words;
    app_open(app, model_retain(app->home));
    app_say(app, INK_PLAIN, "The problem is as it was loaded; u undoes this.");
}

static void do_lesson(struct app *app, const char *name)
{
    struct error error;
    struct lesson *lesson = *name ? lesson_load(name, &error) : NULL;
    if (lesson)
        app_teach(app, lesson);
    else if (*name)
        app_say(app, INK_BAD, "%s", error.text);
    else
        menu_open_problems(&app->menu, true);
}

static void do_quit(struct app *app, const char *words)
{
    (void)words;
    app->quitting = true;
}

static void do_help(struct app *app, const char *topic)
{
    app_ask_help(app, topic);
}

static const struct command {
    const char *name, *operand;
    void (*execute)(struct app *app, const char *words);
    const char *help;
} commands[] = {
    {"run", "", do_run, "Start a t-walk run."},
    {"load", "PROBLEM", files_load, "Open a built-in problem or a file."},
    {"new", "", do_new, "Type a problem from nothing, a statement a line."},
    {"save", "FILE", files_save, "Write the statements that restore this state."},
    {"export", "FILE", files_export,
     "Write this view as .svg, .txt or .csv. In view 3, .csv is the draws; export draws FILE or "
     "export view FILE says which."},
    {"reset", "", do_reset, "Go back to the problem as it was loaded."},
    {"lesson", "[NAME]", do_lesson, "Start a built-in lesson or a lesson file."},
    {"help", "[NAME]", do_help, "Explain a setting, command, field, function, prior or key."},
    {"quit", "", do_quit, "Leave."},
};

static const struct command *find_command(const char *name, size_t length)
{
    for (int i = 0; i < COUNT_OF(commands); i++)
        if (strlen(commands[i].name) == length && strncmp(name, commands[i].name, length) == 0)
            return &commands[i];
    return length == 1 && *name == 'q' ? find_command("quit", 4) : NULL;
}

void commands_describe(struct text *out)
{
    for (int i = 0; i < COUNT_OF(commands); i++)
        text_format(out, "%s %s\t%s\n", commands[i].name, commands[i].operand, commands[i].help);
}

bool commands_explain(struct text *out, const char *name)
{
    const struct command *command = strlen(name) > 1 ? find_command(name, strlen(name)) : NULL;
    if (command)
        text_format(out, "%s %s: %s", command->name, command->operand, command->help);
    return command != NULL;
}

static void offer_names(const struct app *app, struct notes *words)
{
    for (int i = 0; i < COUNT_OF(commands); i++)
        notes_add(words, "%s", commands[i].name);
    vocabulary_of_heads(app->model, words);
}

static const char *nearest_name(const struct app *app, const char *typed, struct notes *names)
{
    struct suggestion near = {.typed = typed};
    offer_names(app, names);
    for (int i = 0; i < names->count; i++)
        suggestion_offer(&near, names->items[i]);
    return near.best;
}

void commands_say_unknown(struct app *app, const char *what, const char *typed)
{
    struct notes names = {0};
    const char *near = nearest_name(app, typed, &names);
    if (near)
        app_say(app, INK_BAD, "%s '%s'; did you mean '%s'?", what, typed, near);
    else
        app_say(app, INK_BAD, "%s '%s'; ? lists the commands and settings", what, typed);
    notes_free(&names);
}

static void execute(struct app *app, const char *line)
{
    line = string_skip_blanks(line);
    const size_t length = expr_name_length(line);
    const char *rest = string_skip_blanks(line + length);
    const bool assigns = *rest == '=' || *rest == ':' || (*rest == '~' && rest[1] != '/');
    const struct command *command = assigns ? NULL : find_command(line, length);
    char *word = string_slice(line, length), *words = quote_read(rest, false);
    if (command)
        command->execute(app, words);
    else if (length == 0 || assigns || strpbrk(line, "=~") || setting_find(word) != SETTING_COUNT ||
             model_parameter(app->model, word) >= 0)
        draft_take(app, ASK_COMMAND, line);
    else
        commands_say_unknown(app, "unknown command", word);
    free(word);
    free(words);
}

void commands_execute(struct app *app, const char *line)
{
    if (!*string_skip_blanks(line))
        return;
    execute(app, line);
    if (app->question == ASK_OVERWRITE) {
        free(app->pending);
        app->pending = string_copy(line);
    }
}

void commands_confirm(struct app *app)
{
    app->may_overwrite = true;
    execute(app, app->pending);
    app->may_overwrite = false;
}

bool commands_offer(const struct app *app, const char *before, struct notes *words)
{
    before = string_skip_blanks(before);
    char *first = string_slice(before, expr_name_length(before));
    const struct command *command = find_command(first, strlen(first));
    const enum setting_id id = setting_find(first);
    free(first);
    if (app->question == ASK_COMMAND && (!*before || (command && command->execute == do_help)))
        offer_names(app, words);
    else if (app->question == ASK_MORE && !*before)
        vocabulary_of_heads(app->model, words);
    else if (command && (command->execute == files_load || command->execute == do_lesson))
        builtin_names(words, command->execute == files_load ? PROBLEM_ENDING : LESSON_ENDING);
    else if (!command && id != SETTING_DATA)
        vocabulary_after(app->model, id, before, words);
    return command ? command->execute != do_help && *command->operand : id == SETTING_DATA;
}
