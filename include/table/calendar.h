/* Turns a column of dates or durations into times. All its cells are seen first, since any of them
 * may settle the order of day and month, or be the earliest. */
#pragma once

#include "base/text.h"
#include "table/query.h"

/* Zero-initialise all but the first two. */
struct calendar {
    const struct table_query *query;
    struct error *error;
    enum moment_kind kind; /* MOMENT_NONE for plain numbers */
    int first_line;
    char first[48]; /* the first cell */
    struct moment first_moment, last_moment;
    unsigned ruled_out; /* a bit for each order that some date does not allow */
    int settled_line;   /* the first that ruled one out */
    bool several_days;
    int low[3], high[3]; /* of each part of the dates */
    double earliest[ORDER_COUNT], latest;
    int backward_line; /* the first that goes back in time */
    int midnight_line; /* the first that does so past 0:00 */
    enum date_order order;
    double origin; /* in seconds; 0 for durations */
};

/* Each is false, with the error set, if the times cannot be read. */
bool calendar_see(struct calendar *calendar, const char *cell, int line);
/* `one_place` says that the times should ascend. */
bool calendar_settle(struct calendar *calendar, bool one_place, struct notes *doubts);
/* For a cell that was seen. NaN if it is empty. */
double calendar_time(const struct calendar *calendar, const char *cell);
