#include "table/table.h"

#include "base/memory.h"
#include "table/excerpt.h"

const char *const skip_names[SKIP_COUNT] = {"missing", "filter", "comment", "text"};

static int compare_rows(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    if (a->t != b->t)
        return a->t < b->t ? -1 : 1;
    if (a->quantity != b->quantity)
        return a->quantity - b->quantity;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return a->index - b->index;
}

struct table *table_new(void)
{
    struct table *table = NEW(struct table, 1);
    table->references = 1;
    return table;
}

void table_add(struct table *table, struct row row)
{
    if (table->count == table->capacity) {
        table->capacity = int_max(64, 2 * table->capacity);
        table->rows = RESIZE(struct row, table->rows, table->capacity);
    }
    row.index = table->count;
    table->rows[table->count++] = row;
}

struct table *table_sorted(struct table *table)
{
    if (table->count > 0)
        qsort(table->rows, (size_t)table->count, sizeof *table->rows, compare_rows);
    return table;
}

struct table *table_retain(struct table *table)
{
    atomic_fetch_add(&table->references, 1);
    return table;
}

void table_release(struct table *table)
{
    if (table && atomic_fetch_sub(&table->references, 1) == 1) {
        for (enum role role = 0; role < ROLE_COUNT; role++)
            free(table->headings[role]);
        free(table->quantity);
        free(table->steady_heading);
        notes_free(&table->doubts);
        free(table->rows);
        free(table);
    }
}

int table_skipped(const struct table *table)
{
    int total = 0;
    for (enum skip skip = 0; skip < SKIP_COUNT; skip++)
        total += table->skipped[skip];
    return total;
}

void table_describe_columns(struct text *out, const struct table *table)
{
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        if (!table->columns[role])
            continue;
        text_format(out, "%s%s from ", role == ROLE_X ? "" : ", ",
                    role == ROLE_U && table->quantity ? table->quantity : role_names[role]);
        if (table->headings[role])
            text_format(out, "'%s'", excerpt_of(table->headings[role]).text);
        else
            text_format(out, "column %d", table->columns[role]);
    }
}

void table_describe_skipped(struct text *out, const struct table *table)
{
    static const char *const reasons[SKIP_COUNT] = {"with an empty or NA value", "by the filter",
                                                    "with a comment mark", "taken as text"};
    const int total = table_skipped(table);
    const char *separator = " (";
    text_format(out, "%s skipped", total ? number_count(total).text : "none");
    for (enum skip skip = 0; skip < SKIP_COUNT; skip++)
        if (table->skipped[skip]) {
            text_format(out, "%s%s %s", separator, number_count(table->skipped[skip]).text,
                        reasons[skip]);
            separator = ", ";
        }
    text_add(out, total ? ")" : "");
}
