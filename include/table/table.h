/* Rows of x, t and u: read from a data file, or laid out for synthetic data. */
#pragma once

#include "base/text.h"
#include "table/heading.h"

#include <stdatomic.h>

struct row {
    double x, t, u; /* x is 0 for a quantity that has none */
    double sd;      /* 0 without one */
    int line;       /* in the file */
    int index;      /* in the file's order */
    int quantity;
};

/* Why a row of a file was left out. SKIP_TEXT is for one taken as part of a header or of a cell. */
enum skip { SKIP_MISSING, SKIP_FILTER, SKIP_COMMENT, SKIP_TEXT, SKIP_COUNT };

/* A word for each, for scripts. */
extern const char *const skip_names[SKIP_COUNT];

/* Shared between models, and not changed once it is. */
struct table {
    atomic_int references;
    struct row *rows; /* sorted by t, then quantity, then x */
    int count, capacity;
    bool has_times;

    /* How a file was read. */
    int columns[ROLE_COUNT];    /* from 1; 0 for an absent t */
    char *headings[ROLE_COUNT]; /* NULL for a column that is absent or has none */
    int field;                  /* of the query's, the one whose name heads the values, or -1 */
    char *quantity;             /* its name, or else the first's; NULL if the query has none */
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

struct table *table_retain(struct table *table);
void table_release(struct table *table);

/* The rows left out, for any reason. */
int table_skipped(const struct table *table);
/* Adds "x from 'depth', t from 'day', u from column 3". */
void table_describe_columns(struct text *out, const struct table *table);
/* Adds "3 skipped (1 with an empty or NA value, 2 by the filter)". */
void table_describe_skipped(struct text *out, const struct table *table);
