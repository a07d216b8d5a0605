/* What is wanted of a data file. */
#pragma once

#include "table/moment.h"

#include <stddef.h>

struct table_quantity {
    const char *name;
    bool has_x;
    bool starts; /* from its rows at t = 0, which are kept whatever the window */
};

/* The first three are the roles. COLUMN_SERIES only keeps a column from being read otherwise. */
enum column_kind { COLUMN_X, COLUMN_T, COLUMN_VALUE, COLUMN_SD, COLUMN_SERIES };

static inline bool column_is_coordinate(enum column_kind kind)
{
    return kind == COLUMN_X || kind == COLUMN_T;
}

/* Has such a column one of the roles? The others may share a column. */
static inline bool column_has_role(enum column_kind kind)
{
    return column_is_coordinate(kind) || kind == COLUMN_VALUE;
}

/* One entry of a column or series statement. */
struct column_rule {
    enum column_kind kind;
    const char *role; /* as it was stated */
    char *entry;      /* a heading, or a number from 1 */
    int quantity;
    double x, t; /* that all its rows have; NaN otherwise */
};

/* Zero-initialise, and give the name, for a file of x, t and u. */
struct table_query {
    const char *name;
    const char *columns, *filter; /* those statements' values, or NULL */
    const struct table_quantity *quantities;
    int quantity_count;
    /* Which of them a column is of whose heading names none, in a file with x and in one without.
     * The latter counts only if that quantity has no x. */
    int usual, usual_without_x;
    const struct column_rule *rules;
    int rule_count;
    bool windowed;
    double from, until;
    double time_unit; /* in seconds; 0 if it is not stated */
    bool has_order;
    enum date_order order;
    /* The one rule for a value is a series: of t, or else of x. In a file `apart` from the data,
     * the rules for those two need not match. */
    bool series, apart;
};

static inline struct table_quantity query_quantity(const struct table_query *query, int index)
{
    return query->quantities ? query->quantities[index] : (struct table_quantity){"u", true, false};
}
