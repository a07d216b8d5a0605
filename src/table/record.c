#include "table/record.h"

#include "base/memory.h"
#include "base/unicode.h"

#include <string.h>

/* The bytes of the blank at `at`, or 0. A tab that delimits is no blank. */
static size_t blank_length(const char *at, char delimiter)
{
    if (*at == ' ' || (*at == '\t' && delimiter != '\t'))
        return 1;
    if ((unsigned char)*at < 0x80)
        return 0;
    const char *end = at;
    const char *plain = unicode_plain(unicode_next(&end));
    return plain && (*plain == ' ' || !*plain) ? (size_t)(end - at) : 0;
}

static const char *skip_blanks(const char *at, char delimiter)
{
    for (size_t length; (length = blank_length(at, delimiter)) > 0;)
        at += length;
    return at;
}

static const char *read_quoted(struct record *record, const char *at)
{
    for (at++; *at; at++) {
        if (*at == '"' && *++at != '"')
            return at;
        record->lines += *at == '\n';
        text_add_bytes(&record->storage, at, 1);
    }
    record->unclosed = true;
    return at;
}

/* Between blanks, a bracketed unit belongs to the name before it: "x (mm)" is one field. */
static const char *skip_unit(const char *at)
{
    if (*at != '(' && *at != '[')
        return NULL;
    const size_t length = strcspn(at + 1, "([)]\n");
    return at[length + 1] == ')' || at[length + 1] == ']' ? at + length + 2 : NULL;
}

static const char *read_bare(struct record *record, const char *at, char delimiter)
{
    const char *start = at;
    const char *end = at;
    while (*at && *at != '\n' && (*at != delimiter || delimiter == ' ')) {
        const char *next = skip_blanks(at, delimiter);
        const char *unit = delimiter == ' ' ? skip_unit(next) : NULL;
        if (unit)
            end = at = unit;
        else if (next == at)
            end = ++at;
        else if (delimiter == ' ')
            break;
        else
            at = next;
    }
    text_add_bytes(&record->storage, start, (size_t)(end - start));
    return at;
}

const char *record_read(struct record *record, const char *at, char delimiter)
{
    text_clear(&record->storage);
    record->count = 0;
    record->lines = 1;
    record->unclosed = record->overfull = false;
    for (;;) {
        at = skip_blanks(at, delimiter);
        if (record->count < LIMIT_COLUMNS)
            record->start[record->count++] = record->storage.length;
        else
            record->overfull = true;
        if (*at == '"')
            at = read_quoted(record, at);
        at = skip_blanks(read_bare(record, at, delimiter), delimiter);
        text_add_bytes(&record->storage, "", 1);
        if (!*at || *at == '\n')
            return *at ? at + 1 : at;
        at += delimiter != ' ';
    }
}

void record_read_line(struct record *record, const char *line, char delimiter)
{
    char *copy = string_slice(line, strcspn(line, "\n"));
    record_read(record, copy, delimiter);
    free(copy);
}

const char *record_next_line(const char *line)
{
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

const char *record_field(const struct record *record, int index)
{
    return index >= 0 && index < record->count ? record->storage.data + record->start[index] : "";
}

int record_width(const struct record *record)
{
    int width = record->count;
    while (width > 0 && !*record_field(record, width - 1))
        width--;
    return width;
}

void record_free(struct record *record)
{
    text_free(&record->storage);
}
