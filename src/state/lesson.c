#include "state/lesson.h"

#include "base/file.h"
#include "base/memory.h"
#include "language/source.h"
#include "problem/builtin.h"
#include "state/caption.h"

#include <string.h>

enum { MOST_STEPS = 200 };

struct reader {
    struct lesson *lesson;
    struct origin origin;
    struct problem problem;
    struct lesson_step step;
    struct error *error;
};

static bool fail(const struct reader *reader, const char *message)
{
    return error_set(reader->error, "%s:%d: %s", reader->origin.file, reader->origin.line, message);
}

static void step_free(struct lesson_step *step)
{
    model_release(step->model);
    free(step->select);
    free(step->field);
    text_free(&step->caption);
}

static bool end_step(struct reader *reader)
{
    struct lesson *lesson = reader->lesson;
    struct lesson_step *step = &reader->step;
    struct model_error fault;
    if (!step->caption.length)
        return fail(reader,
                    "the step that ends here has no caption; add a line that starts with >");
    if (lesson->count == MOST_STEPS) {
        error_set(&fault.error, "there are more steps than the limit of %d", MOST_STEPS);
        return fail(reader, fault.error.text);
    }
    step->model = model_new(&reader->problem,
                            lesson->count ? lesson->steps[lesson->count - 1].model : NULL, &fault);
    if (!step->model)
        return string_starts(fault.error.text, reader->origin.file)
                   ? error_set(reader->error, "%s", fault.error.text)
                   : fail(reader, fault.error.text);
    if (step->field && model_quantity(step->model, step->field) < 0)
        return fail(reader, "the step that ends here shows a field that its problem does not have");
    if (!caption_check(step->caption.data, step->model, &fault.error) ||
        (step->run && !run_possible(step->model, &fault.error)))
        return fail(reader, fault.error.text);
    problem_free(&reader->problem);
    reader->problem = problem_copy(&step->model->problem);
    lesson->steps = RESIZE(struct lesson_step, lesson->steps, lesson->count + 1);
    lesson->steps[lesson->count++] = *step;
    *step = (struct lesson_step){
        .view = step->view, .variant = step->variant, .replay = LESSON_NO_REPLAY};
    return true;
}

static bool load_problem(struct reader *reader, const char *name)
{
    char *folder = file_folder(reader->origin.file);
    char *path =
        builtin_find("", name, PROBLEM_ENDING) ? string_copy(name) : file_resolve(name, folder);
    problem_free(&reader->problem);
    const bool good =
        source_load(&reader->problem, path, reader->error) || fail(reader, reader->error->text);
    free(path);
    free(folder);
    return good;
}

static bool read_view(struct reader *reader, const char *words)
{
    char *rest = NULL;
    const long view = strtol(words, &rest, 10), variant = *rest ? strtol(rest, &rest, 10) : 1;
    if (*rest || view < 1 || view > 4 || variant < 1 || variant > 4)
        return fail(
            reader,
            "view takes a number from 1 to 4, and perhaps which of its plots, as in view 1 3");
    reader->step.view = (int)view - 1;
    reader->step.variant = (int)variant - 1;
    return true;
}

static bool read_replay(struct reader *reader, const char *words)
{
    char *rest = NULL;
    const long iteration = strtol(words, &rest, 10);
    const bool refinement = string_is(words, "refinement");
    reader->step.run = true;
    reader->step.replay = refinement ? LESSON_FIRST_REFINEMENT : (int)iteration;
    return refinement || (*words && !*rest && iteration >= 0 && iteration <= LIMIT_DRAWS) ||
           fail(reader, "replay takes an iteration, or the word refinement");
}

/* What follows a directive's word; NULL if the line is something else, such as "run = 2". */
static const char *after(const char *line, const char *word)
{
    const size_t length = strlen(word);
    if (!string_starts(line, word) || !strchr(" \t", line[length]))
        return NULL;
    const char *rest = string_skip_blanks(line + length);
    return *rest == '=' || *rest == '~' ? NULL : rest;
}

static void replace(char **string, const char *value)
{
    free(*string);
    *string = string_copy(value);
}

static bool read_line(struct reader *reader, char *line)
{
    struct lesson_step *step = &reader->step;
    if (*line == '>')
        text_format(&step->caption, "%s%s", step->caption.length ? " " : "",
                    string_skip_blanks(line + 1));
    else if (string_starts(line, "---"))
        return end_step(reader);
    else if (after(line, "lesson"))
        replace(&reader->lesson->title, after(line, "lesson"));
    else if (after(line, "select"))
        replace(&step->select, after(line, "select"));
    else if (after(line, "field"))
        replace(&step->field, after(line, "field"));
    else if (after(line, "load"))
        return load_problem(reader, after(line, "load"));
    else if (after(line, "view"))
        return read_view(reader, after(line, "view"));
    else if (after(line, "replay"))
        return read_replay(reader, after(line, "replay"));
    else if (string_is(line, "run"))
        step->run = true;
    else if (string_is(line, "pin"))
        step->pin = true;
    else
        return problem_add(&reader->problem, line, reader->origin, reader->error);
    return true;
}

static struct lesson *parse(char *text, struct origin origin, struct error *error)
{
    struct reader reader = {.lesson = NEW(struct lesson, 1),
                            .origin = origin,
                            .step = {.replay = LESSON_NO_REPLAY},
                            .error = error};
    reader.lesson->title = string_copy("Lesson");
    bool good = true;
    for (char *line; good && (line = strsep(&text, "\n"));) {
        reader.origin.line++;
        good = read_line(&reader, string_trim(line));
    }
    if (good && (reader.step.caption.length || reader.lesson->count == 0))
        good = end_step(&reader);
    step_free(&reader.step);
    problem_free(&reader.problem);
    if (good)
        return reader.lesson;
    lesson_free(reader.lesson);
    return NULL;
}

struct lesson *lesson_load(const char *name, struct error *error)
{
    const struct builtin *builtin = builtin_find(LESSON_FOLDER, name, LESSON_ENDING);
    if (!builtin && !file_exists(name)) {
        error_set(error, "there is no lesson or file '%s'; pdewalk list shows the built-in lessons",
                  name);
        return NULL;
    }
    char *text = builtin ? string_copy(builtin->text) : file_read(name, LIMIT_PROBLEM_BYTES, error);
    struct lesson *lesson = text ? parse(text,
                                         (struct origin){builtin ? SOURCE_BUILTIN : SOURCE_FILE,
                                                         builtin ? builtin->path : name, 0},
                                         error)
                                 : NULL;
    free(text);
    return lesson;
}

void lesson_free(struct lesson *lesson)
{
    if (!lesson)
        return;
    for (int i = 0; i < lesson->count; i++)
        step_free(&lesson->steps[i]);
    free(lesson->steps);
    free(lesson->title);
    free(lesson);
}
