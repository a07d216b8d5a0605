/* Letter case by ASCII's rules. libc's follow the locale, and in Turkish, I is not a capital i. */
#pragma once

#include <stdbool.h>

char ascii_lower(char letter);
/* Both ignore case. */
bool ascii_is(const char *string, const char *other);
bool ascii_starts(const char *string, const char *prefix);
