#include "table/table.h"

#include "base/memory.h"

static int compare_rows(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    if (a->t != b->t)
        return a->t < b->t ? -1 : 1;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return a->index - b->index;
}

struct table *table_new(int capacity)
{
    struct table *table = NEW(struct table, 1);
    table->references = 1;
    table->rows = NEW(struct row, capacity);
    return table;
}

struct table *table_sorted(struct table *table)
{
    qsort(table->rows, (size_t)table->count, sizeof *table->rows, compare_rows);
    return table;
}

struct table *table_grid(const double *times, int time_count, const double *positions,
                         int position_count)
{
    struct table *table = table_new(time_count * position_count);
    table->has_times = true;
    for (int i = 0; i < time_count; i++)
        for (int j = 0; j < position_count; j++, table->count++)
            table->rows[table->count] =
                (struct row){.x = positions[j], .t = times[i], .index = table->count};
    return table_sorted(table);
}

struct table *table_retain(struct table *table)
{
    atomic_fetch_add(&table->references, 1);
    return table;
}

void table_release(struct table *table)
{
    if (table && atomic_fetch_sub(&table->references, 1) == 1) {
        free(table->rows);
        free(table);
    }
}
