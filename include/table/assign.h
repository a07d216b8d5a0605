/* Gives the columns of a line their roles. For layout.c, which tries line after line. */
#pragma once

#include "table/layout.h"

/* Zero-initialise all but the query. */
struct assigner {
    const struct table_query *query;
    struct record wanted;             /* the entries of `columns`; none if it is not given */
    struct error objection;           /* to a header that would otherwise do; else empty */
    const struct column_rule *missed; /* in the header that most rules matched, or NULL */
};

/* False if `columns` is malformed. */
bool assigner_init(struct assigner *assigner, struct error *error);
/* Each fills in the layout's columns, and is false if the line does not fit. The first takes the
 * line as a header; the second as a row of a file without one. */
bool assign_header(struct assigner *assigner, const struct record *header, struct layout *layout);
bool assign_row(struct assigner *assigner, const struct record *row, struct layout *layout);
/* Times that only the first row shows: a column of dates, or the day for a time of day. */
void assign_clock(const struct table_query *query, const struct record *row, struct layout *layout);

enum { COLUMN_AMBIGUOUS = -2 };
/* The column that a heading or a number from 1 stands for; -1 if there is none. */
int assign_find(const struct record *header, const char *entry);
/* The column, from 0, that an entry of digits is; -1 for any other entry. */
int assign_number(const char *entry);
