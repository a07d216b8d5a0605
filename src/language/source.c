#include "language/source.h"

#include "base/file.h"
#include "base/inputs.h"
#include "base/memory.h"
#include "problem/builtin.h"

#include <string.h>

/* The leading comments of exported draws, uncommented; NULL if these bytes start otherwise. */
static char *export_head(const char *bytes)
{
    struct text head = {0};
    for (const char *end; *bytes == '#' && (end = strchr(bytes, '\n')); bytes = end + 1)
        text_add_bytes(&head, bytes + 1, (size_t)(end - bytes));
    if (!string_starts(bytes, ".chain,"))
        text_free(&head);
    return head.data;
}

/* Draws name their data from where they were written, whatever link leads to them. */
static bool load_export(struct problem *problem, const char *name, const char *head,
                        struct error *error)
{
    char *real = realpath(name, NULL);
    inputs_add(name, INPUT_OTHER);
    const bool good = problem_add_lines(problem, head,
                                        (struct origin){SOURCE_FILE, real ? real : name, 1}, error);
    free(real);
    return good;
}

static bool load_statements(struct problem *problem, const char *name, const struct text *bytes,
                            struct error *error)
{
    const bool fits =
        bytes->length <= LIMIT_PROBLEM_BYTES || file_too_large(name, LIMIT_PROBLEM_BYTES, error);
    char *text = fits ? file_decode(text_string(bytes), bytes->length, name, error) : NULL;
    const bool good =
        text && problem_add_lines(problem, text, (struct origin){SOURCE_FILE, name, 1}, error);
    if (good)
        inputs_add(name, INPUT_PROBLEM);
    if (!good && (text || !fits) && string_ends(name, ".csv"))
        error_set(error,
                  "%s holds no statements; to use it as data, name a problem and add data=%s, or "
                  "let pdewalk show %s write one",
                  name, name, name);
    free(text);
    return good;
}

/* Only the start is read, since draws, or data given by mistake, may be of any size. */
static bool load_file(struct problem *problem, const char *name, struct error *error)
{
    struct text bytes = {0};
    bool good = file_read_start(name, LIMIT_PROBLEM_BYTES, &bytes, error);
    char *head = good && string_ends(name, ".csv") ? export_head(text_string(&bytes)) : NULL;
    if (good)
        good = head ? load_export(problem, name, head, error)
                    : load_statements(problem, name, &bytes, error);
    free(head);
    text_free(&bytes);
    return good;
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
    return file_exists(name) ? load_file(problem, name, error) : report_unknown(name, error);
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
