#include "table/advice.h"

#include "base/unicode.h"
#include "table/hint.h"

#include <string.h>

enum merit { MERIT_NONE, MERIT_UNKNOWN, MERIT_POSSIBLE, MERIT_SURE, MERIT_NAMED };

static enum merit merit_of(const char *heading, enum role role)
{
    const struct hint hint = hint_of(heading);
    if (hint.topic == (enum topic)role) {
        if (heading_is(heading, role_names[role]) && *heading == *role_names[role])
            return MERIT_NAMED;
        return hint.sure ? MERIT_SURE : MERIT_POSSIBLE;
    }
    if (hint.topic != TOPIC_SPREAD && hint_of_unit(heading) != TOPIC_VALUE &&
        heading_is(heading, role_names[role]))
        return MERIT_UNKNOWN;
    return role == ROLE_U && *heading && hint.topic == TOPIC_UNKNOWN ? MERIT_UNKNOWN : MERIT_NONE;
}

static bool is_taken(const int column[ROLE_COUNT], int candidate)
{
    return column[ROLE_X] == candidate || column[ROLE_T] == candidate ||
           column[ROLE_U] == candidate;
}

bool advice_guess(int column[ROLE_COUNT], const struct record *header)
{
    column[ROLE_X] = column[ROLE_T] = column[ROLE_U] = -1;
    /* The best claims go first, so that in x,day,T the T is left for u. */
    for (enum merit merit = MERIT_NAMED; merit > MERIT_NONE; merit--)
        for (enum role role = 0; role < ROLE_COUNT; role++)
            for (int i = 0; i < header->count && column[role] < 0; i++)
                if (!is_taken(column, i) && merit_of(record_field(header, i), role) == merit)
                    column[role] = i;
    return column[ROLE_X] >= 0 && column[ROLE_U] >= 0;
}

/* Longer than this, a number is easier to type. */
enum { LONGEST_NAME = 24 };

static bool has_controls(const char *heading)
{
    bool found = false;
    while (*heading)
        found |= unicode_is_control(unicode_next(&heading));
    return found;
}

static bool reads_back(const struct record *header, int column)
{
    const char *heading = record_field(header, column);
    for (int i = 0; i < header->count; i++)
        if (i != column && string_is(record_field(header, i), heading))
            return false;
    return *heading && strlen(heading) <= LONGEST_NAME && !strpbrk(heading, ",;\"#\n\t") &&
           !strchr(" =+-@", *heading) && !string_ends(heading, " ") && !strstr(heading, " in ") &&
           !string_is(heading, "none") && !has_controls(heading);
}

void advice_write_entry(struct text *out, const struct record *header, int column)
{
    if (reads_back(header, column))
        text_add(out, record_field(header, column));
    else
        text_format(out, "%d", column + 1);
}

void advice_write(struct text *out, const int column[ROLE_COUNT], const struct record *header)
{
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        if (column[role] < 0)
            continue;
        text_add(out, role == ROLE_X ? "columns = " : ", ");
        advice_write_entry(out, header, column[role]);
    }
}

void advice_propose(struct text *out, const struct record *header)
{
    int column[ROLE_COUNT];
    if (!advice_guess(column, header)) {
        text_add(out, "columns = X, T, U, by name or number");
        return;
    }
    text_add(out, "a statement such as ");
    advice_write(out, column, header);
}
