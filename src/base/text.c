#include "base/text.h"

#include "base/ascii.h"
#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void reserve(struct text *text, size_t extra)
{
    if (text->data && text->length + extra < text->capacity)
        return;
    text->capacity = 2 * (text->length + extra) + 32;
    text->data = RESIZE(char, text->data, text->capacity);
}

void text_add_bytes(struct text *text, const char *bytes, size_t count)
{
    reserve(text, count);
    memcpy(text->data + text->length, bytes, count);
    text->length += count;
    text->data[text->length] = '\0';
}

void text_add(struct text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

PRINTF_LIKE(2, 0) static void add_formatted(struct text *text, const char *format, va_list values)
{
    char *piece = NULL;
    if (vasprintf(&piece, format, values) < 0)
        memory_exhausted();
    text_add(text, piece);
    free(piece);
}

void text_format(struct text *text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    add_formatted(text, format, values);
    va_end(values);
}

const char *text_string(const struct text *text)
{
    return text->data ? text->data : "";
}

char *text_take(struct text *text)
{
    char *string = text->data ? text->data : string_copy("");
    *text = (struct text){0};
    return string;
}

void text_clear(struct text *text)
{
    text->length = 0;
    if (text->data)
        text->data[0] = '\0';
}

void text_free(struct text *text)
{
    free(text->data);
    *text = (struct text){0};
}

char *string_format(const char *format, ...)
{
    struct text text = {0};
    va_list values;
    va_start(values, format);
    add_formatted(&text, format, values);
    va_end(values);
    return text_take(&text);
}

bool string_is(const char *string, const char *other)
{
    return strcmp(string, other) == 0;
}

bool string_starts(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool string_ends(const char *string, const char *suffix)
{
    const size_t length = strlen(string);
    const size_t tail = strlen(suffix);
    return length >= tail && ascii_is(string + length - tail, suffix);
}

const char *string_skip_blanks(const char *string)
{
    return string + strspn(string, " \t");
}

char *string_trim(char *string)
{
    string += strspn(string, " \t\n");
    size_t length = strlen(string);
    while (length > 0 && strchr(" \t\n", string[length - 1]))
        length--;
    string[length] = '\0';
    return string;
}

enum { LONGEST_WORD = 48 };

/* Optimal string alignment: insertions, deletions, changes and swaps, ignoring case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const int change = ascii_lower(a[i - 1]) != ascii_lower(b[j - 1]);
            cost[i][j] =
                int_min(int_min(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + change);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = int_min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
    const size_t typed = strlen(suggestion->typed);
    const size_t offered = strlen(candidate);
    if (typed > LONGEST_WORD || offered > LONGEST_WORD)
        return;
    const int distance = edit_distance(suggestion->typed, (int)typed, candidate, (int)offered);
    const int allowed = int_max((int)typed, (int)offered) / 3;
    if (distance <= allowed && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

bool error_set(struct error *error, const char *format, ...)
{
    struct error next; /* the arguments may point into the old message */
    va_list values;
    va_start(values, format);
    vsnprintf(next.text, sizeof next.text, format, values);
    va_end(values);
    *error = next;
    return false;
}

void notes_add(struct notes *notes, const char *format, ...)
{
    struct text note = {0};
    va_list values;
    va_start(values, format);
    add_formatted(&note, format, values);
    va_end(values);
    for (int i = 0; i < notes->count; i++)
        if (string_is(notes->items[i], text_string(&note))) {
            text_free(&note);
            return;
        }
    notes->items = RESIZE(char *, notes->items, notes->count + 1);
    notes->items[notes->count++] = text_take(&note);
}

void notes_merge(struct notes *notes, const struct notes *more)
{
    for (int i = 0; i < more->count; i++)
        notes_add(notes, "%s", more->items[i]);
}

void notes_free(struct notes *notes)
{
    for (int i = 0; i < notes->count; i++)
        free(notes->items[i]);
    free(notes->items);
    *notes = (struct notes){0};
}
