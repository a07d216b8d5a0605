#include "state/menu.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "language/source.h"
#include "problem/builtin.h"
#include "state/lesson.h"

#include <string.h>

/* Takes `line` over. */
static struct menu_item *add_item(struct menu *menu, const char *name, const char *summary,
                                  const char *detail, char *line, bool needs_editing)
{
    menu->all = RESIZE(struct menu_item, menu->all, menu->total + 1);
    menu->all[menu->total] = (struct menu_item){
        string_copy(name), string_copy(summary), string_copy(detail), line, needs_editing, ""};
    return &menu->all[menu->total++];
}

static bool contains(const char *text, const char *part)
{
    while (*text && !ascii_starts(text, part))
        text++;
    return *text != '\0';
}

/* Each word of the search must be somewhere in it. */
static bool matches(const struct menu_item *item, const char *search)
{
    char *text = string_format("%s %s %s %s", item->name, item->summary, item->detail, item->group);
    char *words = string_copy(search), *rest = words;
    bool all = true;
    for (const char *word; (word = strsep(&rest, " "));)
        all &= contains(text, word);
    free(text);
    free(words);
    return all;
}

/* Selects the first whose very name has the search in it. */
static void list_matches(struct menu *menu)
{
    menu->items = RESIZE(const struct menu_item *, menu->items, menu->total);
    menu->count = menu->selected = 0;
    for (int i = 0; i < menu->total; i++)
        if (matches(&menu->all[i], menu->search))
            menu->items[menu->count++] = &menu->all[i];
    for (int i = menu->count - 1; i >= 0; i--)
        menu->selected = contains(menu->items[i]->name, menu->search) ? i : menu->selected;
}

void menu_type(struct menu *menu, char letter)
{
    const size_t length = strlen(menu->search);
    if (letter && length + 1 < sizeof menu->search)
        menu->search[length] = letter;
    else if (!letter && length > 0)
        menu->search[length - 1] = '\0';
    list_matches(menu);
}

void menu_close(struct menu *menu)
{
    const struct menu old = *menu;
    *menu = (struct menu){.kind = MENU_CLOSED};
    for (int i = 0; i < old.total; i++) {
        free(old.all[i].name);
        free(old.all[i].summary);
        free(old.all[i].detail);
        free(old.all[i].line);
    }
    free(old.all);
    free(old.items);
}

void menu_open_problems(struct menu *menu, bool at_lessons)
{
    menu_close(menu);
    menu->kind = MENU_PROBLEMS;
    struct notes problems = {0}, lessons = {0};
    builtin_names(&problems, PROBLEM_ENDING);
    builtin_names(&lessons, LESSON_ENDING);
    for (int i = 0; i < problems.count; i++) {
        struct model *model = source_builtin(problems.items[i], "");
        add_item(menu, problems.items[i], model->title, model->about,
                 string_format("load %s", problems.items[i]), false)
            ->group = builtin_find("", problems.items[i], PROBLEM_ENDING)->group;
        model_release(model);
    }
    add_item(menu, "a file…", "Your own problem",
             "Opens the prompt; Tab completes the file's name.", string_copy("load "), true)
        ->group = "Your own";
    const int first_lesson = menu->total;
    for (int i = 0; i < lessons.count; i++) {
        struct error ignored;
        struct lesson *lesson = lesson_load(lessons.items[i], &ignored);
        char *name = string_format("lesson %d", i + 1),
             *detail =
                 string_format("A guided tour in %d steps. The controls stay live.", lesson->count);
        add_item(menu, name, lesson->title, detail, string_format("lesson %s", lessons.items[i]),
                 false)
            ->group = builtin_find(LESSON_FOLDER, lessons.items[i], LESSON_ENDING)->group;
        free(name);
        free(detail);
        lesson_free(lesson);
    }
    list_matches(menu);
    menu->selected = at_lessons ? first_lesson : 0;
    notes_free(&problems);
    notes_free(&lessons);
}

static char *line_of(const struct statement *statement)
{
    struct text line = {0};
    statement_write(&line, statement, NULL);
    line.data[line.length - 1] = '\0';
    return line.data;
}

/* The start of a statement that is not there yet, about the model's first field. */
static char *line_to_fill(const struct model *model, enum setting_id id)
{
    const struct setting *setting = &settings[id];
    const char *field = model->equation.fields[0].name;
    if (id == SETTING_LEFT || id == SETTING_RIGHT)
        return string_format("%s: %s = ", setting->name, field);
    if (setting_is_per_field(id) && model->equation.field_count > 1)
        return string_format("%s %s = ", setting->name, field);
    return string_slice(setting->example, strcspn(setting->example, "=") + 2);
}

/* `statement` is NULL for a default. */
static void add_setting(struct menu *menu, const struct model *model, enum setting_id id,
                        const struct statement *statement)
{
    const struct setting *setting = &settings[id];
    const char *value = statement ? statement->value : setting->fallback;
    char *line;
    if (setting->kind == KIND_CHOICE) { /* Enter moves to the next choice */
        int at = 0;
        while (setting->choices[at + 1] && !ascii_is(setting->choices[at], value))
            at++;
        line = string_format("%s = %s", setting->name,
                             setting->choices[setting->choices[at + 1] ? at + 1 : 0]);
    } else {
        line = statement ? line_of(statement) : line_to_fill(model, id);
    }
    char *summary = string_format(statement || setting->kind == KIND_CHOICE ? "%s" : "(%s)", value);
    char *detail = string_format("%s Example: %s", setting->help, setting->example);
    char *name = statement
                     ? string_format("%s %s", statement->name,
                                     statement->subject ? statement->subject : statement->field)
                     : string_copy(setting->name);
    add_item(menu, string_trim(name), summary, detail, line, setting->kind != KIND_CHOICE);
    free(name);
    free(summary);
    free(detail);
}

void menu_open_settings(struct menu *menu, const struct model *model)
{
    menu_close(menu);
    menu->kind = MENU_SETTINGS;
    for (enum setting_id id = 0; id < SETTING_COUNT; id++) {
        const bool moot = model->equation.periodic && (id == SETTING_LEFT || id == SETTING_RIGHT);
        if (!moot && !problem_setting(&model->problem, id))
            add_setting(menu, model, id, NULL);
        for (int i = 0; i < model->problem.count; i++) /* a system has some once for each field */
            if (model->problem.statements[i].setting == id)
                add_setting(menu, model, id, &model->problem.statements[i]);
    }
    for (int i = 0; i < model->parameter_count; i++) {
        const char *name = model->parameters[i].name;
        const struct statement *prior = problem_find(&model->problem, STATEMENT_PRIOR, name);
        char *label = string_format("%s ~", name);
        add_item(menu, label, prior ? prior->value : "(known)",
                 "A prior makes it unknown: gamma, beta, normal, lognormal, uniform, loguniform or "
                 "halfnormal. none withdraws it.",
                 prior ? line_of(prior) : string_format("%s ~ ", name), true);
        free(label);
    }
    list_matches(menu);
}
