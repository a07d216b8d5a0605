#include "problem/subject.h"

#include "base/memory.h"
#include "expr/parse.h"
#include "problem/quote.h"

#include <stdlib.h>
#include <string.h>

static enum setting_id leading_setting(const char *line)
{
    char *word = string_slice(line, expr_name_length(line));
    const enum setting_id id = setting_find(word);
    free(word);
    return id;
}

static const char *after_word(const char *line)
{
    return string_skip_blanks(line + expr_name_length(line));
}

bool subject_leads(const struct statement *statement)
{
    return setting_has_subject(leading_setting(statement->line)) &&
           expr_name_length(after_word(statement->line)) > 0;
}

/* The first = outside parentheses, or the end. */
static const char *find_sign(const char *at)
{
    for (int depth = 0; *at && (*at != '=' || depth > 0); at++)
        depth += (*at == '(') - (*at == ')');
    return at;
}

static char *without_blanks(const char *from, const char *to)
{
    struct text text = {0};
    for (; from < to; from++)
        if (*from != ' ')
            text_add_bytes(&text, from, 1);
    return text_take(&text);
}

/* A heading may have the word too, as "depth in cm" does, but no unit looks like a file's name. */
static const char *find_file(const char *text)
{
    const char *found = NULL;
    for (const char *at = quote_skip(text); *at != '#' && !found && (at = strstr(at, " in "));
         at++) {
        const char *file = string_skip_blanks(at + strlen(" in "));
        const char *next = strstr(file, " in ");
        const size_t length = next && *file != '"' ? (size_t)(next - file) : strcspn(file, "#");
        if (*text == '"' || *file == '"' || strcspn(file, "./") < length)
            found = at;
    }
    return found;
}

/* Both write what was typed as quote_write_entry would, and give "" if nothing was. */
static char *plain_entry(const char *written, bool comments)
{
    struct text value = {0};
    char *entry = quote_read(written, comments);
    if (*entry)
        quote_write_entry(&value, entry);
    free(entry);
    return text_take(&value);
}

static char *plain_list(const char *written, bool comments)
{
    struct text value = {0};
    for (const char *at = written; at;) {
        char *entry = quote_read_entry(&at, comments);
        text_add(&value, value.length ? ", " : "");
        if (*entry || value.length || at)
            quote_write_entry(&value, entry);
        free(entry);
    }
    return text_take(&value);
}

static void take_columns(struct statement *statement, const char *written)
{
    const char *text = string_skip_blanks(written);
    const bool series = statement->setting == SETTING_SERIES, comments = statement->file != NULL;
    const char *file = series ? find_file(text) : NULL;
    char *columns = string_slice(text, file ? (size_t)(file - text) : strlen(text));
    statement->value = series ? plain_entry(columns, comments) : plain_list(columns, comments);
    free(columns);
    statement->path = file ? quote_read(file + strlen(" in "), comments) : NULL;
    char *line = string_format("%.*s%s%s%s", (int)statement->body, statement->line,
                               statement->value, file ? " in " : "", file ? statement->path : "");
    free(statement->line);
    statement->line = line;
}

bool subject_read(struct statement *statement, const char *written, struct error *error)
{
    const enum setting_id id = leading_setting(statement->line);
    const char *line = statement->line, *subject = after_word(line), *sign = find_sign(subject);
    const char *rest = after_word(subject);
    statement->kind = STATEMENT_SETTING;
    statement->setting = id;
    statement->name = string_copy(settings[id].name);
    if (!*sign || (rest != sign && (id != SETTING_COLUMN || *rest != '(')))
        return statement_error(statement, rest, error, "expected '=' after the name, as in %s",
                               settings[id].example);
    if (expr_name_length(subject) > LIMIT_NAME_BYTES)
        return statement_error(statement, subject, error, REFUSAL_LONG_NAME);
    statement->subject = without_blanks(subject, sign);
    statement->sign = (size_t)(sign - line);
    statement->body = (size_t)(string_skip_blanks(sign + 1) - line);
    const char *written_sign = find_sign(written);
    if (settings[id].kind == KIND_COLUMNS && *written_sign &&
        !string_is(line + statement->body, "none"))
        take_columns(statement, written_sign + 1);
    else
        statement->value = string_copy(line + statement->body);
    return true;
}
