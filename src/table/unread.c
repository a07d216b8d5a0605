/* Doubts about the columns that are not read. Declared in table/inquiry.h. */
#include "base/ascii.h"
#include "base/memory.h"
#include "table/advice.h"
#include "table/inquiry.h"

static void object(struct inquiry *inquiry, int index, enum suspicion suspicion,
                   const char *concern)
{
    if (inquiry->refusal.length)
        return;
    struct text doubt = {0};
    struct text *out = suspicion == SUSPICION_STRONG ? &inquiry->refusal : &doubt;
    text_format(out, "%s is not read, %s; to do without it, write ",
                inquiry_name(inquiry, index).text, concern);
    inquiry_advise(out, inquiry, inquiry->layout->column, ROLE_U);
    if (doubt.length && !inquiry->mentioned[index])
        notes_add(&inquiry->table->doubts, "%s", doubt.data);
    inquiry->mentioned[index] = true;
    text_free(&doubt);
}

/* A merged cell over replicates leaves all but the first without a heading. */
static enum kinship kinship_of(const struct inquiry *inquiry, int index)
{
    const struct column *columns = inquiry->survey->columns;
    const char *heading = columns[index].heading;
    const int u = inquiry->layout->column[ROLE_U];
    if (!inquiry_is_unread(inquiry, index) || !column_is_numeric(&columns[index]))
        return KIN_NONE;
    if (index == u + 1 && !inquiry_counts_rows(inquiry, index) &&
        (!*heading || string_starts(heading, "...") || string_starts(heading, "Unnamed")))
        return KIN_LIKELY;
    return hint_kinship(heading, columns[u].heading);
}

static void weigh_replicates(struct inquiry *inquiry)
{
    struct text concern = {0};
    enum kinship closest = KIN_NONE;
    int named = -1;
    text_format(&concern, "but seems to be a replicate of %s: to read it, write column %s = ",
                inquiry_role(inquiry, ROLE_U), inquiry_role(inquiry, ROLE_U));
    advice_write_entry(&concern, &inquiry->header, inquiry->layout->column[ROLE_U]);
    for (int i = 0; i < inquiry->survey->width; i++) {
        const enum kinship kinship = kinship_of(inquiry, i);
        if (kinship == KIN_NONE)
            continue;
        text_add(&concern, ", ");
        advice_write_entry(&concern, &inquiry->header, i);
        named = kinship > closest ? i : named;
        closest = kinship > closest ? kinship : closest;
    }
    if (closest != KIN_NONE)
        object(inquiry, named, closest == KIN_RENAMED ? SUSPICION_STRONG : SUSPICION_SOME,
               concern.data);
    for (int i = 0; i < inquiry->survey->width; i++)
        inquiry->mentioned[i] |= kinship_of(inquiry, i) != KIN_NONE;
    text_free(&concern);
}

static void weigh_spreads(struct inquiry *inquiry)
{
    for (int i = 0; i < inquiry->survey->width; i++)
        if (inquiry_is_unread(inquiry, i) && inquiry->hints[i].topic == TOPIC_SPREAD &&
            column_is_numeric(&inquiry->survey->columns[i])) {
            struct text concern = {0};
            text_format(&concern,
                        "so every row has the same sigma: to read it, write column sd(%s) = ",
                        inquiry_role(inquiry, ROLE_U));
            advice_write_entry(&concern, &inquiry->header, i);
            object(inquiry, i, SUSPICION_SOME, concern.data);
            text_free(&concern);
            return;
        }
}

/* In a file without t: times that are no numbers, and a time that never varies, which the problem
 * must compare with its own. Dates may only tell when each replicate was made. */
static void weigh_times(struct inquiry *inquiry)
{
    struct table *table = inquiry->table;
    for (int i = 0; i < inquiry->survey->width; i++) {
        const struct column *column = &inquiry->survey->columns[i];
        const struct hint hint = inquiry->hints[i];
        if (!inquiry_is_unread(inquiry, i) || hint.topic != TOPIC_TIME)
            continue;
        const bool stamp =
            ascii_starts(column->heading, "date") || ascii_starts(column->heading, "timestamp");
        if (column->level_count > 1 && !column_is_numeric(column))
            object(inquiry, i, hint.sure && !stamp ? SUSPICION_STRONG : SUSPICION_SOME,
                   "but seems to hold times: to read dates or durations, write time_unit = h, or "
                   "s, min or d");
        if (hint.sure && !stamp && column->level_count == 1 && !column->words &&
            !table->steady_heading) {
            table->steady_heading = string_copy(column->heading);
            table->steady_time = column->low;
        }
    }
}

static bool repeats_points(const struct table *table)
{
    for (int i = 1; i < table->count; i++)
        if (table->rows[i].x == table->rows[i - 1].x && table->rows[i].t == table->rows[i - 1].t &&
            table->rows[i].quantity == table->rows[i - 1].quantity &&
            table->rows[i].line != table->rows[i - 1].line)
            return true;
    return false;
}

/* Rows at one x and t are taken as replicates, and may be of other treatments or quantities. */
static void weigh_groups(struct inquiry *inquiry)
{
    if (!repeats_points(inquiry->table))
        return;
    for (int i = 0; i < inquiry->survey->width; i++) {
        const struct column *column = &inquiry->survey->columns[i];
        const enum topic topic = inquiry->hints[i].topic;
        const bool names_groups = column->level_count > 1 && column->level_count < MOST_LEVELS &&
                                  (column->repeats || column->words);
        if (inquiry_is_unread(inquiry, i) && names_groups && *column->heading &&
            topic != TOPIC_LABEL && topic != TOPIC_SPREAD && !inquiry->mentioned[i]) {
            object(inquiry, i, SUSPICION_SOME,
                   "so rows that differ in it count as replicates: filter on it if they are not");
            return;
        }
    }
}

void unread_weigh(struct inquiry *inquiry)
{
    if (inquiry->layout->chosen[ROLE_U] == CHOSEN_BY_SYNONYM) {
        weigh_replicates(inquiry);
        weigh_spreads(inquiry);
    }
    if (!inquiry->table->has_times)
        weigh_times(inquiry);
    weigh_groups(inquiry);
}
