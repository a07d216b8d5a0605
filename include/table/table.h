/* Rows of x, t and u: read from a data file, or laid out for synthetic data. */
#pragma once

#include "base/text.h"
#include "table/heading.h"
#include "table/query.h"

#include <stdatomic.h>

struct row {
    double x, t, u; /* x is 0 for a quantity that has none */
    double sd;      /* 0 without one */
    int line;       /* in the file */
    int index;      /* in the file's order */
    int quantity;
};

/* Why a row of a file was left out. SKIP_TEXT is for one taken as part of a header or of a cell. */
enum skip { SKIP_MISSING, SKIP_FILTER, SKIP_COMMENT, SKIP_TEXT, SKIP_WINDOW, SKIP_COUNT };

/* A word for each, for scripts. */
extern const char *const skip_names[SKIP_COUNT];

/* A column that was read. */
struct use {
    char *role;    /* x, t, a quantity or a series, as a column statement would name it */
    char *heading; /* NULL without one */
    char *label;   /* the same, with what the row of units says */
    int column;    /* from 1 */
    enum column_kind kind;
    int quantity;
    bool fixed; /* to one position or time */
};

/* Shared between models, and not changed once it is. */
struct table {
    atomic_int references;
    struct row *rows; /* sorted by t, then quantity, then x */
    int count, capacity;
    bool has_times;

    /* How a file was read. */
    char *signature;  /* of the query, to tell whether it need be read again */
    struct use *uses; /* those of one role together */
    int use_count;
    bool unnamed;  /* nothing says which quantity the values are of */
    double origin; /* of dates: the time of t = 0, in seconds since 1970; otherwise NaN */
    int gaps;      /* empty values in rows that are not skipped */
    int skipped[SKIP_COUNT];
    struct notes doubts;  /* about how it was read, without the file's name */
    char *steady_heading; /* without t: of an unread column that gives all rows one time, or NULL */
    double steady_time;
};

struct table *table_new(void);
/* Gives the row its index. */
void table_add(struct table *table, struct row row);
/* Sorts in place. */
struct table *table_sorted(struct table *table);

/* Beside a column x, a quantity without x is written again on each position's row. This keeps one
 * of each such run in a sorted table. */
void table_drop_echoes(struct table *table, const struct table_query *query);

struct table *table_retain(struct table *table);
void table_release(struct table *table);

/* The rows left out, for any reason. */
int table_skipped(const struct table *table);
/* The first of a kind, and for values of a quantity; NULL if there is none. */
const struct use *table_find_use(const struct table *table, enum column_kind kind, int quantity);
bool table_has_role(const struct table *table, const char *role);
/* Has a row several values? */
bool table_is_wide(const struct table *table);
/* Has it no heading, or the same as another column? */
bool table_use_needs_number(const struct table *table, const struct use *use);
/* Adds the headings of the role that starts at a use, as they are or else for a message. Returns
 * the first use of the next role. */
int table_list_headings(struct text *out, const struct table *table, int first, bool quoted);
/* Adds "x from 'depth', t from 'day', u from column 3". */
void table_describe_columns(struct text *out, const struct table *table);
/* Adds "3 skipped (1 with an empty or NA value, 2 by the filter)". */
void table_describe_skipped(struct text *out, const struct table *table);
