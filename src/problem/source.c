#include "problem/source.h"

#include "base/file.h"
#include "base/memory.h"
#include "problem/builtin.h"
#include "problem/model.h"

#include <string.h>

/* The leading comments of an export, uncommented; NULL if the file is not one. Only the head is
 * read, since the draws may be far larger than a problem file. */
static char *read_export_head(const char *path)
{
    FILE *stream = string_ends(path, ".csv") ? fopen(path, "r") : NULL;
    if (!stream)
        return NULL;
    struct text head = {0};
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stream) > 0 && *line == '#' &&
           head.length < LIMIT_PROBLEM_BYTES)
        text_add(&head, line + 1);
    const bool is_export = head.length > 0 && string_starts(line, ".chain,");
    free(line);
    fclose(stream);
    if (!is_export)
        text_free(&head);
    return head.data;
}

static bool report_unknown(const char *name, struct error *error)
{
    struct notes names = {0};
    builtin_names(&names, PROBLEM_ENDING);
    struct suggestion near = {.typed = name};
    for (int i = 0; i < names.count; i++)
        suggestion_offer(&near, names.items[i]);
    if (near.best)
        error_set(error, "there is no problem or file '%s'; did you mean '%s'?", name, near.best);
    else
        error_set(error,
                  "there is no problem or file '%s'; pdewalk list shows the built-in problems",
                  name);
    notes_free(&names);
    return false;
}

bool source_load(struct problem *problem, const char *name, struct error *error)
{
    const struct builtin *builtin = builtin_find("", name, PROBLEM_ENDING);
    if (builtin)
        return problem_add_lines(problem, builtin->text,
                                 (struct origin){SOURCE_BUILTIN, builtin->path, 1}, error);
    if (!file_exists(name))
        return report_unknown(name, error);
    char *text = read_export_head(name);
    if (!text)
        text = file_read(name, LIMIT_PROBLEM_BYTES, error);
    if (!text)
        return false;
    const bool good =
        problem_add_lines(problem, text, (struct origin){SOURCE_FILE, name, 1}, error);
    free(text);
    if (!good && string_ends(name, ".csv"))
        return error_set(
            error, "%s holds no statements; to use it as data, name a problem and add data=%s",
            name, name);
    return good;
}

struct model *source_builtin(const char *name, const char *statements)
{
    struct problem problem = {0};
    struct model_error error;
    struct model *model = NULL;
    if (source_load(&problem, name, &error.error) &&
        problem_add_lines(&problem, statements, (struct origin){.source = SOURCE_PROMPT},
                          &error.error))
        model = model_new(&problem, NULL, &error);
    problem_free(&problem);
    return model;
}
