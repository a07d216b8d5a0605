/* A piece of a data file, fit for one line of a message. */
#pragma once

#include <stddef.h>

/* Returned by value: printf("%s", excerpt_of(heading).text). */
struct excerpt {
    char text[88];
};

/* Line ends and tabs become blanks, and what is too long ends in "...". */
struct excerpt excerpt_of(const char *string);
/* The same, up to the first line end. */
struct excerpt excerpt_of_line(const char *line);

struct excerpt excerpt_within(const char *string, size_t bytes);
