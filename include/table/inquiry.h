/* Are the columns that were read the ones that were meant? */
#pragma once

#include "table/excerpt.h"
#include "table/hint.h"
#include "table/survey.h"
#include "table/table.h"

/* False, with a statement that would read the file, if headings or values give a misreading away.
 * What is only possible joins the table's doubts. The table must be sorted. */
bool inquiry_hold(struct table *table, const struct survey *survey, const struct layout *layout,
                  const struct table_query *query, struct error *error);

/* The rest is for the checks. */
struct inquiry {
    struct table *table;
    const struct survey *survey;
    const struct layout *layout;
    const struct table_query *query;
    struct record header;
    struct hint hints[LIMIT_COLUMNS];
    bool mentioned[LIMIT_COLUMNS]; /* in a doubt; once is enough */
    struct text refusal;           /* empty unless there is one */
};

bool inquiry_is_unread(const struct inquiry *inquiry, int column);
bool inquiry_counts_rows(const struct inquiry *inquiry, int column);
/* Its heading in quotes, or its number. */
struct excerpt inquiry_name(const struct inquiry *inquiry, int column);

/* The name of what a role's column is read as. */
const char *inquiry_role(const struct inquiry *inquiry, enum role role);
/* Adds the statement that reads these columns, as far as one role goes. */
void inquiry_advise(struct text *out, const struct inquiry *inquiry, const int column[ROLE_COUNT],
                    enum role role);

/* roles.c: the columns that the headings chose, and those that a columns statement did. */
void roles_weigh(struct inquiry *inquiry);
void roles_weigh_stated(const struct inquiry *inquiry);
/* unread.c: the columns that have no role, and perhaps should. */
void unread_weigh(struct inquiry *inquiry);
