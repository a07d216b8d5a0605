#include "problem/statement.h"

#include "base/file.h"
#include "base/inputs.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/unicode.h"
#include "expr/parse.h"
#include "problem/builtin.h"
#include "problem/quote.h"

#include <stdarg.h>
#include <string.h>

/* A statement per parameter, prior and setting, with room for parameters no longer in use. */
enum { MOST_STATEMENTS = 400 };

static void statement_free(struct statement *statement)
{
    free(statement->name);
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

static bool error_at(const struct statement *statement, size_t column, const char *message,
                     struct error *error)
{
    struct text text = {0};
    if (statement->file)
        text_format(&text, "%s:%d: ", statement->file, statement->line_number);
    text_add(&text, message);
    add_excerpt(&text, statement->line, strnlen(statement->line, column));
    error_set(error, "%s", text.data);
    text_free(&text);
    return false;
}

bool statement_error(const struct statement *statement, const char *at, struct error *error,
                     const char *format, ...)
{
    struct error message;
    va_list values;
    va_start(values, format);
    vsnprintf(message.text, sizeof message.text, format, values);
    va_end(values);
    const size_t column = at ? statement->body + (size_t)(at - statement->value) : 0;
    return error_at(statement, column, message.text, error);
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

/* What a name that cannot be given a value already means, or NULL. */
static const char *reserved_meaning(const char *name)
{
    static const char *const meanings[][2] = {
        {"t", "the time variable (to set the time, write time = ...)"},
        {"x", "the position"},
        {"u", "the solution"},
        {"u_x", "the solution's slope"},
        {"u_xx", "the solution's second derivative"},
        {"pi", "the constant 3.14159..."},
        {"π", "the constant 3.14159..."},
        {"none", "the word that withdraws a statement"},
        {"estimate", "a column of exported draws"},
        {"lp__", "a column of exported draws"},
    };
    for (int i = 0; i < COUNT_OF(meanings); i++)
        if (string_is(name, meanings[i][0]))
            return meanings[i][1];
    return expr_function(name) != OP_COUNT ? "a function" : NULL;
}

static bool check_sign(const struct statement *statement, enum setting_id id, size_t column,
                       struct error *error)
{
    const char sign = statement->line[column];
    const char *name = statement->name;
    struct error why = {""};
    if (id == SETTING_LEFT || id == SETTING_RIGHT) {
        if (sign != ':')
            error_set(&why, "a boundary is written %s: u = ... or %s: u_x = ...", name, name);
    } else if (sign == '~' && id != SETTING_COUNT && id != SETTING_SIGMA) {
        error_set(&why,
                  "'%s' is a setting and cannot have a prior; give the parameter another name, "
                  "such as %s1",
                  name, name);
    } else if (sign != '=' && sign != '~') {
        char *head = string_slice(statement->line, strcspn(statement->line, " =:~"));
        const char *near = id == SETTING_COUNT ? setting_near(head) : name;
        if (near)
            error_set(&why, "expected '=' after the name; did you mean %s?",
                      settings[setting_find(near)].example);
        else
            error_set(&why,
                      "expected '=' or '~' after '%s'; a statement is NAME = VALUE or NAME ~ PRIOR",
                      name);
        free(head);
    }
    return !*why.text || error_at(statement, column, why.text, error);
}

/* Fills in the name, kind and right-hand side from the plain line. */
static bool split(struct statement *statement, struct error *error)
{
    const char *line = statement->line;
    const size_t length = expr_name_length(line);
    statement->name = string_slice(line, length);
    if (length == 0)
        return error_at(statement, 0, "a statement starts with a name, as in h = 0.05", error);
    if (length > LIMIT_NAME_BYTES)
        return error_at(statement, 0, "this name is longer than the limit of 40 bytes", error);
    if (string_is(statement->name, "σ")) {
        free(statement->name);
        statement->name = string_copy("sigma");
    }
    const char *name = statement->name;
    struct error why;
    if (reserved_meaning(name)) {
        error_set(&why, "'%s' is %s; give the parameter another name, such as %s0", name,
                  reserved_meaning(name), name);
        return error_at(statement, 0, why.text, error);
    }
    const enum setting_id id = setting_find(name);
    const char *sign = string_skip_blanks(line + length);
    if (!check_sign(statement, id, (size_t)(sign - line), error))
        return false;
    statement->kind = *sign == '~'          ? STATEMENT_PRIOR
                      : id == SETTING_COUNT ? STATEMENT_VALUE
                                            : STATEMENT_SETTING;
    statement->body = (size_t)(string_skip_blanks(sign + 1) - line);
    statement->value = string_copy(line + statement->body);
    return true;
}

static bool is_text(const struct statement *statement)
{
    return statement->kind == STATEMENT_SETTING &&
           settings[setting_find(statement->name)].kind == KIND_TEXT;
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
    if (string_starts(written, BUILTIN_PREFIX))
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
    if (*statement->value && string_is(statement->name, "data")) {
        char *path = data_path(statement->value, origin);
        free(statement->value);
        statement->value = path;
    }
}

static void retire(struct problem *problem, struct statement *statement)
{
    enum { REMEMBERED = 1 << 14 };
    if (problem->replaced.length < REMEMBERED && strpbrk(statement->value, "*/+(^"))
        text_format(&problem->replaced, " %s", statement->value);
    statement_free(statement);
}

/* Takes the statement over. One that withdraws is freed. */
static void store(struct problem *problem, struct statement *statement, bool withdraws)
{
    const struct statement *old = problem_find(problem, statement->kind, statement->name);
    const int at = old ? (int)(old - problem->statements) : problem->count++;
    if (old)
        retire(problem, &problem->statements[at]);
    else
        problem->statements = RESIZE(struct statement, problem->statements, problem->count);
    problem->statements[at] = *statement;
    if (withdraws) {
        statement_free(statement);
        problem->count--;
        memmove(&problem->statements[at], &problem->statements[at + 1],
                (size_t)(problem->count - at) * sizeof *statement);
    }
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
    bool good = blank || split(&statement, error);
    if (good && !blank) {
        const bool withdraws = string_is(statement.value, "none");
        if (is_text(&statement))
            take_text(&statement, line, origin);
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
    return problem_find(problem, STATEMENT_SETTING, settings[id].name);
}

static void write_path(struct text *out, const char *path, const char *folder)
{
    char *relative = file_relative(path, folder);
    const bool misleads = string_starts(relative, "~/") || string_starts(relative, BUILTIN_PREFIX);
    char *written = string_format("%s%s", misleads ? "./" : "", relative);
    quote_write(out, written);
    free(written);
    free(relative);
}

void statement_write(struct text *out, const struct statement *statement, const char *folder)
{
    const enum setting_id id = setting_find(statement->name);
    const char *value = statement->value;
    if (id == SETTING_LEFT || id == SETTING_RIGHT)
        text_format(out, "%s: ", statement->name);
    else
        text_format(out, "%s %c ", statement->name, statement->kind == STATEMENT_PRIOR ? '~' : '=');
    if (id == SETTING_DATA && folder && *value == '/')
        write_path(out, value, folder);
    else if (is_text(statement))
        quote_write(out, value);
    else
        text_add(out, value);
    text_add(out, "\n");
}
