/* Rows of x, t and u: read from a data file, or laid out for synthetic data. */
#pragma once

#include "base/text.h"

#include <stdatomic.h>

struct row {
    double x, t, u;
    int line;  /* in the file */
    int index; /* in the file's order */
};

/* Shared between models, and not changed once it is. */
struct table {
    atomic_int references;
    struct row *rows; /* sorted by t, then x */
    int count;
    bool has_times;
    int skipped; /* rows with a missing value */
};

/* Empty, with room for so many rows. */
struct table *table_new(int capacity);
/* Sorts in place. */
struct table *table_sorted(struct table *table);
/* Every position at every time. */
struct table *table_grid(const double *times, int time_count, const double *positions,
                         int position_count);

struct table *table_retain(struct table *table);
void table_release(struct table *table);
