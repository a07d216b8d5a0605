#include "table/excerpt.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static const size_t most_room = sizeof(struct excerpt) - sizeof "...";

static struct excerpt excerpt_of_bytes(const char *string, size_t length, size_t room)
{
    struct excerpt excerpt;
    const bool cut = length > room;
    if (cut)
        length = room;
    while (cut && length > 0 && (string[length] & 0xC0) == 0x80) /* inside a character */
        length--;
    snprintf(excerpt.text, sizeof excerpt.text, "%.*s%s", (int)length, string, cut ? "..." : "");
    for (char *at = excerpt.text; (at = strpbrk(at, "\n\t"));)
        *at = ' ';
    return excerpt;
}

struct excerpt excerpt_of(const char *string)
{
    return excerpt_of_bytes(string, strlen(string), most_room);
}

struct excerpt excerpt_of_line(const char *line)
{
    return excerpt_of_bytes(line, strcspn(line, "\n"), most_room);
}

struct excerpt excerpt_within(const char *string, size_t bytes)
{
    return excerpt_of_bytes(string, strlen(string), bytes < most_room ? bytes : most_room);
}
