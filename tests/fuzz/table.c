/* Any bytes either make finite, sorted rows or get a message. */
#include "base/file.h"
#include "base/memory.h"
#include "problem/observations.h"
#include "table/guess.h"
#include "table/reader.h"

#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

static void check(const struct table *table)
{
    for (const struct row *row = table->rows; row < table->rows + table->count; row++)
        if (!isfinite(row->x) || !isfinite(row->t) || !isfinite(row->u) ||
            (row > table->rows && row->t < row[-1].t))
            abort();
    struct text described = {0};
    table_describe_columns(&described, table);
    table_describe_skipped(&described, table);
    if (strchr(text_string(&described), '\n'))
        abort();
    text_free(&described);
    struct observations observations = observations_from(table, NAN, 0);
    if (observations.count != table->count || table->count == 0)
        abort();
    observations_free(&observations);
}

static void read_as(const char *text, struct table_query query)
{
    struct error error = {""};
    query.name = "fuzz.csv";
    struct table *table = table_parse(text, &query, &error);
    if (table)
        check(table);
    else if (!*error.text)
        abort();
    table_release(table);
}

static void advise(const char *text, const struct table_query *query)
{
    struct guess *guess = guess_new(text, query);
    struct text advice = {0};
    guess_advise(&advice, guess, query, true);
    text_free(&advice);
    guess_free(guess);
}

static const struct table_quantity several[] = {
    {"T", true, true}, {"u", true, false}, {"out", false, false}};
static const struct column_rule wide[] = {{COLUMN_T, "t", "1", 0, NAN, NAN},
                                          {COLUMN_VALUE, "T(x=1)", "2", 0, 1, NAN},
                                          {COLUMN_VALUE, "T(x=2)", "3", 0, 2, NAN}};
static const struct column_rule spread[] = {{COLUMN_VALUE, "out", "2", 2, NAN, NAN},
                                            {COLUMN_SD, "sd(out)", "3", 2, NAN, NAN}};
static const struct column_rule series[] = {{COLUMN_VALUE, "top", "2", 0, NAN, NAN}};
static const struct table_query queries[] = {
    {.name = NULL},
    {.columns = "2, 1, 3"},
    {.columns = "u, x", .filter = "replicate = 1"},
    {.quantities = several, .quantity_count = 3, .usual_without_x = 2, .time_unit = 3600},
    {.quantities = several,
     .quantity_count = 3,
     .rules = wide,
     .rule_count = 3,
     .time_unit = 60,
     .windowed = true,
     .from = 1,
     .until = 1e4},
    {.quantities = several, .quantity_count = 3, .rules = spread, .rule_count = 2},
    {.rules = series, .rule_count = 1, .series = true, .apart = true, .time_unit = 1}};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    struct error error = {""};
    char *text = file_decode((const char *)bytes, count, "fuzz.csv", &error);
    for (int i = 0; text && i < COUNT_OF(queries); i++)
        read_as(text, queries[i]);
    if (text)
        advise(text, &queries[0]);
    free(text);
    return 0;
}
