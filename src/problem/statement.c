#include "problem/statement.h"

#include "base/file.h"
#include "base/inputs.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/unicode.h"
#include "problem/builtin.h"
#include "problem/head.h"
#include "problem/quote.h"
#include "problem/spelling.h"
#include "problem/subject.h"

#include <stdarg.h>
#include <stdint.h>
#include <string.h>

/* One for each parameter, prior, setting and column, with room for names no longer in use. */
enum { MOST_STATEMENTS = 400 + LIMIT_COLUMNS };

static void statement_free(struct statement *statement)
{
    free(statement->name);
    free(statement->subject);
    free(statement->path);
    free(statement->line);
    free(statement->value);
    free(statement->file);
}

/* Quotes the part of `line` around byte `column`, with a caret under it. */
static void add_excerpt(struct text *out, const char *line, size_t column)
{
    enum { BEFORE = 56, AFTER = 40 };
    size_t from = column > BEFORE ? column - BEFORE : 0;
    size_t to = column + strnlen(line + column, AFTER);
    while ((line[from] & 0xC0) == 0x80)
        from++;
    while ((line[to] & 0xC0) == 0x80)
        to++;
    char *before = string_format("%s%.*s", from ? "..." : "", (int)(column - from), line + from);
    text_format(out, "\n  %s%.*s%s\n  %*s^", before, (int)(to - column), line + column,
                line[to] ? "..." : "", unicode_width(before, CHARSET_UNICODE), "");
    free(before);
}

/* `at` points into the line, or else into the value. */
static size_t column_of(const struct statement *statement, const char *at)
{
    const uintptr_t in_line = (uintptr_t)at - (uintptr_t)statement->line;
    if (!at || in_line <= strlen(statement->line))
        return at ? in_line : 0;
    return strnlen(statement->line, statement->body + (size_t)(at - statement->value));
}

bool statement_error(const struct statement *statement, const char *at, struct error *error,
                     const char *format, ...)
{
    struct error message;
    va_list values;
    va_start(values, format);
    vsnprintf(message.text, sizeof message.text, format, values);
    va_end(values);
    struct text text = {0};
    if (statement->file)
        text_format(&text, "%s:%d: ", statement->file, statement->line_number);
    text_add(&text, message.text);
    add_excerpt(&text, statement->line, column_of(statement, at));
    error_set(error, "%s", text.data);
    text_free(&text);
    return false;
}

static char *plain_line(const char *line)
{
    struct text text = {0};
    while (*line && *line != '#') {
        const uint32_t code = unicode_next(&line);
        const char *plain =
            code == '\t' || code == '\r' || code == '\f' ? " " : unicode_plain(code);
        if (plain)
            text_add(&text, plain);
        else
            unicode_add(&text, code);
    }
    char *trimmed = string_copy(text.data ? string_trim(text.data) : "");
    text_free(&text);
    return trimmed;
}

static bool is_text(const struct statement *statement)
{
    return statement->kind == STATEMENT_SETTING && settings[statement->setting].kind == KIND_TEXT;
}

static char *path_beside(const char *written, const char *file)
{
    char *folder = file ? file_folder(file) : NULL;
    char *path = file_resolve(written, folder);
    free(folder);
    return path;
}

/* A problem file that is a link has its data beside the link, or else beside the file itself. */
static char *data_path(const char *written, struct origin origin)
{
    if (string_starts(written, BUILTIN_PREFIX) || string_is(written, STANDARD_STREAM))
        return string_copy(written);
    if (origin.source == SOURCE_BUILTIN)
        return string_format(BUILTIN_PREFIX "%s", written);
    char *path = path_beside(written, origin.file);
    char *real = origin.file && !file_exists(path) ? realpath(origin.file, NULL) : NULL;
    if (real) {
        free(path);
        path = path_beside(written, real);
        free(real);
    }
    inputs_add(path, INPUT_OTHER); /* measurements still, if a later statement names others */
    return path;
}

/* Text is taken from the line as written, with no characters replaced. */
static void take_text(struct statement *statement, const char *line, struct origin origin)
{
    free(statement->value);
    statement->value = quote_read(strchr(line, '=') + 1, origin.file != NULL);
    free(statement->line);
    statement->line = string_format("%s = %s", statement->name, statement->value);
    statement->body = strlen(statement->name) + 3;
}

static void resolve_path(char **written, struct origin origin)
{
    if (!*written || !**written)
        return;
    char *path = data_path(*written, origin);
    free(*written);
    *written = path;
}

static void retire(struct problem *problem, struct statement *statement)
{
    enum { REMEMBERED = 1 << 14 };
    if (problem->replaced.length < REMEMBERED && strpbrk(statement->value, "*/+(^"))
        text_format(&problem->replaced, " %s", statement->value);
    statement_free(statement);
}

void problem_remove(struct problem *problem, int index)
{
    struct statement *statement = &problem->statements[index];
    retire(problem, statement);
    memmove(statement, statement + 1, (size_t)(--problem->count - index) * sizeof *statement);
}

static void insert(struct problem *problem, int index, const struct statement *statement)
{
    problem->statements = RESIZE(struct statement, problem->statements, problem->count + 1);
    struct statement *place = &problem->statements[index];
    memmove(place + 1, place, (size_t)(problem->count++ - index) * sizeof *place);
    *place = *statement;
}

const char *statement_declares(const struct statement *statement)
{
    if (statement->kind == STATEMENT_VALUE)
        return statement->name;
    return statement->setting == SETTING_COLUMN ? NULL : statement->subject;
}

static bool is_about_the_same(const struct statement *a, const struct statement *b)
{
    if (statement_declares(a) && statement_declares(b))
        return string_is(statement_declares(a), statement_declares(b));
    if (a->subject || b->subject)
        return a->subject && b->subject && a->setting == b->setting &&
               string_is(a->subject, b->subject);
    /* NAME_t is one statement, whether it turns out to be an equation or a parameter's value. */
    const bool values = a->kind != STATEMENT_PRIOR && b->kind != STATEMENT_PRIOR;
    return string_is(a->name, b->name) && (a->kind == b->kind || (values && head_is_rate(a->name)));
}

/* Takes the statement over. One that withdraws is freed. */
static void store(struct problem *problem, struct statement *statement, bool withdraws)
{
    withdraws &= !*statement->field; /* claims.c withdraws those of one field */
    /* If no such setting is stated, it must be the parameter of that name that is withdrawn. */
    if (withdraws && statement->kind == STATEMENT_SETTING && settings[statement->setting].shared &&
        !statement->subject && !problem_setting(problem, statement->setting))
        statement->kind = STATEMENT_VALUE;
    const bool piles_up = setting_is_per_field(statement->setting) && !withdraws;
    int place = -1;
    for (int i = problem->count - 1; i >= 0; i--) {
        if (!is_about_the_same(statement, &problem->statements[i]))
            continue;
        place = piles_up ? int_max(place, i + 1) : i;
        if (!piles_up)
            problem_remove(problem, i);
    }
    if (withdraws)
        statement_free(statement);
    else
        insert(problem, place < 0 ? problem->count : place, statement);
}

bool problem_add(struct problem *problem, const char *line, struct origin origin,
                 struct error *error)
{
    struct statement statement = {.line = plain_line(line),
                                  .file = origin.file ? string_copy(origin.file) : NULL,
                                  .line_number = origin.line,
                                  .source = origin.source,
                                  .fresh = true};
    const bool blank = !*statement.line;
    bool good =
        blank || (subject_leads(&statement) ? subject_read(&statement, line, error)
                                            : spelling_read_left(&statement, problem, error) &&
                                                  head_read(&statement, error));
    if (good && !blank) {
        const bool withdraws = string_is(statement.value, "none");
        if (is_text(&statement))
            take_text(&statement, line, origin);
        resolve_path(statement.setting == SETTING_DATA ? &statement.value : &statement.path,
                     origin);
        if (!*statement.value)
            good = statement_error(&statement, statement.value, error,
                                   "a value is missing; to withdraw the statement, write none");
        else if (problem->count >= MOST_STATEMENTS)
            good = statement_error(&statement, NULL, error,
                                   "there are more names than the limit of %d parameters",
                                   LIMIT_PARAMETERS);
        if (good) {
            store(problem, &statement, withdraws);
            return true;
        }
    }
    statement_free(&statement);
    return good;
}

bool problem_add_lines(struct problem *problem, const char *lines, struct origin origin,
                       struct error *error)
{
    for (bool good = true; good; origin.line++) {
        const size_t length = strcspn(lines, "\n");
        char *line = string_slice(lines, length);
        good = problem_add(problem, line, origin, error);
        free(line);
        if (!lines[length])
            return good;
        lines += length + 1;
    }
    return false;
}

struct problem problem_copy(const struct problem *problem)
{
    struct problem copy = {.statements = NEW(struct statement, problem->count),
                           .count = problem->count};
    text_add(&copy.replaced, text_string(&problem->replaced));
    for (int i = 0; i < problem->count; i++) {
        struct statement *statement = &copy.statements[i];
        *statement = problem->statements[i];
        statement->name = string_copy(statement->name);
        statement->subject = statement->subject ? string_copy(statement->subject) : NULL;
        statement->path = statement->path ? string_copy(statement->path) : NULL;
        statement->line = string_copy(statement->line);
        statement->value = string_copy(statement->value);
        statement->file = statement->file ? string_copy(statement->file) : NULL;
    }
    return copy;
}

void problem_free(struct problem *problem)
{
    for (int i = 0; i < problem->count; i++)
        statement_free(&problem->statements[i]);
    free(problem->statements);
    text_free(&problem->replaced);
    *problem = (struct problem){0};
}

const struct statement *problem_find(const struct problem *problem, enum statement_kind kind,
                                     const char *name)
{
    for (int i = 0; i < problem->count; i++)
        if (problem->statements[i].kind == kind && string_is(problem->statements[i].name, name))
            return &problem->statements[i];
    return NULL;
}

const struct statement *problem_setting(const struct problem *problem, enum setting_id id)
{
    for (int i = 0; i < problem->count; i++)
        if (problem->statements[i].setting == id)
            return &problem->statements[i];
    return NULL;
}

static void write_path(struct text *out, const char *path, const char *folder)
{
    if (!folder || *path != '/') {
        quote_write(out, path);
        return;
    }
    char *relative = file_relative(path, folder);
    const bool misleads = string_starts(relative, "~/") ||
                          string_starts(relative, BUILTIN_PREFIX) ||
                          string_is(relative, STANDARD_STREAM);
    char *written = string_format("%s%s", misleads ? "./" : "", relative);
    quote_write(out, written);
    free(written);
    free(relative);
}

/* In quotes, the heading cannot be taken for a part of the file's name, nor that for a unit. */
static void write_series(struct text *out, const struct statement *statement, const char *folder)
{
    const bool plain = *statement->value == '"' || strpbrk(statement->path, ".");
    text_format(out, plain ? "%s in " : "\"%s\" in ", statement->value);
    write_path(out, statement->path, folder);
}

void statement_write(struct text *out, const struct statement *statement, const char *folder)
{
    const enum setting_id id = statement->setting;
    const char *value = statement->value;
    if (id == SETTING_LEFT || id == SETTING_RIGHT)
        text_format(out, "%s: ", statement->name);
    else if (*statement->field || statement->subject)
        text_format(out, "%s %s = ", statement->name,
                    statement->subject ? statement->subject : statement->field);
    else if (id == SETTING_EQUATION && !head_is_bare(statement))
        text_format(out, "%.*s= ", (int)statement->sign, statement->line);
    else
        text_format(out, "%s %c ", statement->name, statement->kind == STATEMENT_PRIOR ? '~' : '=');
    if (id == SETTING_DATA)
        write_path(out, value, folder);
    else if (statement->path)
        write_series(out, statement, folder);
    else if (is_text(statement))
        quote_write(out, value);
    else
        text_add(out, value);
    text_add(out, "\n");
}
