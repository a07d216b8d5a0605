#include "table/table.h"

#include "base/memory.h"
#include "table/excerpt.h"

#include <math.h>

const char *const skip_names[SKIP_COUNT] = {"missing", "filter", "comment", "text", "window"};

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
    table->origin = NAN;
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

void table_drop_echoes(struct table *table, const struct table_query *query)
{
    int *places = NEW(int, table->count); /* by index: is it kept, and then how many up to it are */
    int kept = 0;
    for (int i = 0; i < table->count; i++) {
        const struct row row = table->rows[i];
        bool echo = false;
        for (int j = kept - 1; j >= 0 && !echo && !query_quantity(query, row.quantity).has_x &&
                               table->rows[j].t == row.t && table->rows[j].quantity == row.quantity;
             j--)
            echo = table->rows[j].u == row.u && table->rows[j].line != row.line;
        places[row.index] = !echo;
        if (!echo)
            table->rows[kept++] = row;
    }
    if (kept < table->count)
        notes_add(&table->doubts,
                  "%d values without x only repeat another row's at the same time, and "
                  "count once",
                  table->count - kept);
    for (int i = 1; i < table->count; i++)
        places[i] += places[i - 1];
    for (int i = 0; i < kept; i++)
        table->rows[i].index = places[table->rows[i].index] - 1;
    table->count = kept;
    free(places);
}

struct table *table_retain(struct table *table)
{
    atomic_fetch_add(&table->references, 1);
    return table;
}

void table_release(struct table *table)
{
    if (table && atomic_fetch_sub(&table->references, 1) == 1) {
        for (int i = 0; i < table->use_count; i++) {
            free(table->uses[i].role);
            free(table->uses[i].heading);
            free(table->uses[i].label);
        }
        free(table->uses);
        free(table->signature);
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

const struct use *table_find_use(const struct table *table, enum column_kind kind, int quantity)
{
    for (const struct use *use = table->uses; use < table->uses + table->use_count; use++)
        if (use->kind == kind && (column_is_coordinate(kind) || use->quantity == quantity))
            return use;
    return NULL;
}

bool table_has_role(const struct table *table, const char *role)
{
    for (int i = 0; i < table->use_count; i++)
        if (string_is(table->uses[i].role, role))
            return true;
    return false;
}

bool table_is_wide(const struct table *table)
{
    int values = 0;
    for (int i = 0; i < table->use_count; i++)
        values += table->uses[i].kind == COLUMN_VALUE;
    return values > 1;
}

bool table_use_needs_number(const struct table *table, const struct use *use)
{
    if (!use->heading)
        return true;
    for (const struct use *other = table->uses; other < table->uses + table->use_count; other++)
        if (other->column != use->column && other->heading &&
            string_is(other->heading, use->heading))
            return true;
    return false;
}

int table_list_headings(struct text *out, const struct table *table, int first, bool quoted)
{
    int next = first;
    for (; next < table->use_count && string_is(table->uses[next].role, table->uses[first].role);
         next++) {
        const struct use *use = &table->uses[next];
        text_add(out, next == first ? "" : quoted ? " and " : ", ");
        if (!quoted)
            text_add(out, use->heading ? use->heading : number_short(use->column).text);
        else if (table_use_needs_number(table, use))
            text_format(out, "column %d", use->column);
        else
            text_format(out, "'%s'", excerpt_of(use->heading).text);
    }
    return next;
}

void table_describe_columns(struct text *out, const struct table *table)
{
    enum { MOST_ROLES = 24 };
    for (int i = 0, roles = 0; i < table->use_count; roles++) {
        if (roles == MOST_ROLES) {
            text_format(out, ", and %d more", table->use_count - i);
            return;
        }
        text_format(out, "%s%s from ", i ? ", " : "", table->uses[i].role);
        i = table_list_headings(out, table, i, true);
    }
}

void table_describe_skipped(struct text *out, const struct table *table)
{
    static const char *const reasons[SKIP_COUNT] = {"with an empty or NA value", "by the filter",
                                                    "with a comment mark", "taken as text",
                                                    "outside the window"};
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
    if (table->gaps)
        text_format(out, "; %s gap%s in the others", number_count(table->gaps).text,
                    table->gaps == 1 ? "" : "s");
}
