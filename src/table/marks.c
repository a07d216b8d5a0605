#include "table/marks.h"

/* What some columns show of the marks. */
struct habits {
    bool decimal_point, decimal_comma, grouping_point, grouping_comma;
};

static struct habits habits_of(const struct survey *survey, const struct layout *layout,
                               bool with_unread)
{
    struct habits habits = {0};
    for (int i = 0; i < survey->width; i++) {
        const struct column *column = &survey->columns[i];
        if (!with_unread && layout_role(layout, i) == ROLE_COUNT)
            continue;
        habits.decimal_point |= column->point.certain;
        habits.decimal_comma |= column->comma.certain;
        habits.grouping_point |= column->point.groups;
        habits.grouping_comma |= column->comma.groups;
    }
    return habits;
}

/* A comma is a decimal mark only where the file clearly has decimal commas. */
static enum suspicion suspect_comma(struct habits read)
{
    return !read.decimal_comma || read.decimal_point || read.grouping_comma ? SUSPICION_STRONG
                                                                            : SUSPICION_NONE;
}

/* A point is one unless something speaks against it. Semicolons come with decimal commas. Where
 * points group thousands, the numbers without one are those under 1000, and so look larger. */
static enum suspicion suspect_point(const struct column *column, char delimiter, struct habits read,
                                    struct habits all)
{
    if (read.decimal_comma || read.grouping_point)
        return SUSPICION_STRONG;
    if (column->point.certain)
        return SUSPICION_NONE;
    /* A factor of 10 sets 250 and 1.250 apart from 2 and 1.250. */
    const bool dwarfed = column->largest_unmarked > 10 * column->point.largest_doubt;
    /* Who drops the zeros of 250.000 would drop that of 1.250. */
    const bool odd = column->point.padded && column->largest_unmarked > 0;
    const bool continental = delimiter == ';' || all.decimal_comma || all.grouping_point;
    if (all.decimal_point)
        return dwarfed && odd ? SUSPICION_SOME : SUSPICION_NONE;
    if (dwarfed && (continental || (odd && delimiter != ',')))
        return SUSPICION_STRONG;
    return dwarfed || continental || (odd && delimiter != ',') ? SUSPICION_SOME : SUSPICION_NONE;
}

bool marks_check(const struct survey *survey, const struct layout *layout, const char *name,
                 struct notes *doubts, struct error *error)
{
    const struct habits read = habits_of(survey, layout, false);
    const struct habits all = habits_of(survey, layout, true);
    const struct mark_use *worst = NULL;
    enum suspicion most = SUSPICION_NONE;
    for (int index = 0; index < survey->width; index++) {
        if (layout_role(layout, index) == ROLE_COUNT)
            continue;
        const struct column *column = &survey->columns[index];
        const struct mark_use *const uses[] = {&column->comma, &column->point};
        const enum suspicion suspicions[] = {suspect_comma(read),
                                             suspect_point(column, layout->delimiter, read, all)};
        for (int i = 0; i < 2; i++)
            if (uses[i]->doubt_line && suspicions[i] > most) {
                most = suspicions[i];
                worst = uses[i];
            }
    }
    if (most == SUSPICION_SOME)
        notes_add(doubts,
                  "line %d: '%s' is read as a decimal; if its point groups thousands, save the "
                  "file without thousands separators",
                  worst->doubt_line, worst->doubt);
    return most != SUSPICION_STRONG ||
           error_set(error,
                     "%s:%d: '%s' could be a decimal or a number of thousands; save the file with "
                     "commas between fields, decimal points and no thousands separators",
                     name, worst->doubt_line, worst->doubt);
}
