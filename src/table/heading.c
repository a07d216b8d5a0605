#include "table/heading.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

const char *const role_names[ROLE_COUNT] = {"x", "t", "u"};

static const char *const synonyms[ROLE_COUNT][12] = {
    {"x", "position", "pos", "distance", "location"},
    {"t", "time"},
    {"u", "y", "value", "values", "measurement", "measured", "observed", "observation", "obs",
     "density", "concentration"},
};

bool heading_is(const char *heading, const char *word)
{
    static const char *const units[] = {"m",  "mm",  "cm",  "km", "um", "µm",    "μm", "nm",  "s",
                                        "ms", "sec", "min", "h",  "hr", "hours", "d",  "days"};
    heading += *heading == '\'';
    if (!ascii_starts(heading, word))
        return false;
    const char *after = heading + strlen(word);
    const char *rest = string_skip_blanks(after + (string_starts(after, "\u00A0") ? 2 : 0));
    if (!*rest || strchr("([/'", *rest) || (*rest == ',' && rest[1] == ' ') ||
        (rest > after && string_starts(rest, "in ")))
        return true;
    for (int i = 0; i < COUNT_OF(units); i++)
        if ((rest > after || *rest == '_') && ascii_is(rest + (*rest == '_'), units[i]))
            return true;
    return false;
}

bool heading_names(const char *heading, const char *name)
{
    return string_starts(heading + (*heading == '\''), name) && heading_is(heading, name);
}

bool heading_has_role(const char *heading, enum role role)
{
    for (const char *const *word = synonyms[role]; *word; word++)
        if (heading_is(heading, *word))
            return true;
    return false;
}
