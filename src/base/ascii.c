#include "base/ascii.h"

#include <string.h>

char ascii_lower(char letter)
{
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

bool ascii_starts(const char *string, const char *prefix)
{
    for (; *prefix; string++, prefix++)
        if (ascii_lower(*string) != ascii_lower(*prefix))
            return false;
    return true;
}

bool ascii_is(const char *string, const char *other)
{
    return ascii_starts(string, other) && !string[strlen(other)];
}
