#include "problem/quote.h"

#include "base/memory.h"
#include "base/unicode.h"

#include <ctype.h>
#include <string.h>

/* NULL unless the whole right-hand side is one quoted string. */
static char *read_quoted(const char *at)
{
    struct text text = {0};
    for (at++; *at && *at != '"'; at++) {
        char byte = *at;
        if (byte == '\\' && (at[1] == '"' || at[1] == '\\')) {
            byte = *++at;
        } else if (byte == '\\' && at[1] == 'x' && at[2] >= '2' && at[2] <= '7' &&
                   isxdigit((unsigned char)at[3])) {
            const char digits[] = {at[2], at[3], '\0'};
            byte = (char)strtol(digits, NULL, 16);
            at += 3;
        }
        text_add_bytes(&text, &byte, 1);
    }
    if (*at == '"' && strchr("#", *string_skip_blanks(at + 1)))
        return text_take(&text);
    text_free(&text);
    return NULL;
}

static bool starts_comment(const char *text, const char *at)
{
    return *at == '#' && (at == text || strchr(" \t", at[-1])) && strchr(" \t", at[1]);
}

static char *read_bare(const char *at, bool comments)
{
    char *copy = string_copy(at);
    for (char *mark = copy; comments && (mark = strchr(mark, '#')); mark++)
        if (starts_comment(copy, mark)) {
            *mark = '\0';
            break;
        }
    char *trimmed = string_copy(string_trim(copy));
    free(copy);
    return trimmed;
}

char *quote_read(const char *written, bool comments)
{
    written = string_skip_blanks(written);
    while (string_starts(written, "\u00A0"))
        written = string_skip_blanks(written + 2);
    char *raw = *written == '"' ? read_quoted(written) : NULL;
    if (!raw)
        raw = read_bare(written, comments);
    struct text safe = {0};
    unicode_display(&safe, raw, CHARSET_UNICODE);
    free(raw);
    return text_take(&safe);
}

/* Would a spreadsheet start a formula at this character? */
static bool starts_formula(const char *string, const char *at)
{
    if (!strchr("=+-@", *at))
        return false;
    while (at > string && strchr(" \"", at[-1]))
        at--;
    return at == string || strchr(",;", at[-1]);
}

static bool needs_quotes(const char *string)
{
    if (!*string || strpbrk(string, "\"#") || *string == ' ' || string_ends(string, " ") ||
        string_starts(string, "\u00A0") || string_is(string, "none"))
        return true;
    for (const char *at = string; *at; at++)
        if (starts_formula(string, at))
            return true;
    return false;
}

static void write_quoted(struct text *out, const char *string)
{
    text_add(out, "\"");
    for (const char *at = string; *at; at++)
        if (starts_formula(string, at))
            text_format(out, "\\x%02x", (unsigned)*at);
        else
            text_format(out, "%s%c", strchr("\"\\", *at) ? "\\" : "", *at);
    text_add(out, "\"");
}

void quote_write(struct text *out, const char *string)
{
    if (needs_quotes(string))
        write_quoted(out, string);
    else
        text_add(out, string);
}

void quote_write_entry(struct text *out, const char *string)
{
    if (needs_quotes(string) || strchr(string, ',') || strstr(string, " in "))
        write_quoted(out, string);
    else
        text_add(out, string);
}

const char *quote_skip(const char *written)
{
    for (const char *at = written + 1; *written == '"' && *at; at++) {
        if (*at == '"')
            return at + 1;
        at += *at == '\\' && at[1];
    }
    return written;
}

char *quote_read_entry(const char **at, bool comments)
{
    const char *start = string_skip_blanks(*at), *end = quote_skip(start);
    while (*end && *end != ',' && !(comments && starts_comment(start, end)))
        end++;
    *at = *end == ',' ? end + 1 : NULL;
    char *written = string_slice(start, (size_t)(end - start)), *entry = quote_read(written, false);
    free(written);
    return entry;
}
