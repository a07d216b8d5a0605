/* The commands list and show. */
#include "base/memory.h"
#include "cli/command.h"
#include "language/source.h"
#include "problem/builtin.h"
#include "state/lesson.h"

#include <string.h>

static void list_entry(const struct context *context, struct json *json, const char *name,
                       const char *title, const char *about)
{
    if (!context->json) {
        report(context, "  %-16s %s\n", name, title);
        if (*about)
            report(context, "  %-16s %s\n", "", about);
        return;
    }
    json_open(json, NULL, '{');
    json_string(json, "name", name);
    json_string(json, "title", title);
    json_string(json, "about", about);
    json_close(json, '}');
}

static void list_kind(const struct context *context, struct json *json, bool lessons)
{
    struct notes names = {0};
    builtin_names(&names, lessons ? LESSON_ENDING : PROBLEM_ENDING);
    json_open(json, lessons ? "lessons" : "problems", '[');
    if (!context->json)
        report(context,
               lessons ? "\nLessons (pdewalk lesson NAME):\n" : "Problems (pdewalk NAME):\n");
    const char *last_group = "";
    for (int i = 0; i < names.count; i++) {
        struct error ignored;
        struct lesson *lesson = lessons ? lesson_load(names.items[i], &ignored) : NULL;
        struct model *model = lessons ? NULL : source_builtin(names.items[i], "");
        const char *group = lessons ? "" : builtin_find("", names.items[i], PROBLEM_ENDING)->group;
        if (!context->json && !string_is(group, last_group))
            report(context, "%s %s\n", i ? "\n" : "", group);
        last_group = group;
        if (lesson || model)
            list_entry(context, json, names.items[i], model ? model->title : lesson->title,
                       model ? model->about : "");
        lesson_free(lesson);
        model_release(model);
    }
    json_close(json, ']');
    notes_free(&names);
}

enum exit_code command_list(struct context *context)
{
    struct json json = report_json(context);
    list_kind(context, &json, false);
    list_kind(context, &json, true);
    if (context->json)
        json_print(&json);
    text_free(&json.text);
    return EXIT_DONE;
}

/* The statements are a file to be read back, so they are UTF-8 whatever the locale. */
enum exit_code command_show(struct context *context)
{
    char *statements = context->starter && !context->json
                           ? string_copy(context->starter)
                           : model_text(context->model, MODEL_TEXT_ALL, NULL);
    if (context->json) {
        struct json json = report_json(context);
        json_open(&json, "statements", '[');
        for (char *rest = NULL, *line = strtok_r(statements, "\n", &rest); line;
             line = strtok_r(NULL, "\n", &rest))
            json_string(&json, NULL, line);
        json_close(&json, ']');
        json_notes(&json, "warnings", &context->warnings);
        json_print(&json);
    } else {
        fputs(statements, stdout);
    }
    report_warnings(context);
    free(statements);
    return EXIT_DONE;
}
