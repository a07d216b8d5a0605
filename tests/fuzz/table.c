/* Any bytes either make finite, sorted rows or get a message. */
#include "base/file.h"
#include "base/memory.h"
#include "problem/observations.h"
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

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    static const char *const fields[] = {"T", "u", NULL};
    static const struct table_query queries[] = {{"fuzz.csv", NULL, NULL, NULL},
                                                 {"fuzz.csv", NULL, NULL, fields},
                                                 {"fuzz.csv", "2, 1, 3", NULL, fields},
                                                 {"fuzz.csv", "u, x", "replicate = 1", NULL}};
    struct error error = {""};
    char *text = file_decode((const char *)bytes, count, "fuzz.csv", &error);
    for (int i = 0; text && i < COUNT_OF(queries); i++) {
        error.text[0] = '\0';
        struct table *table = table_parse(text, &queries[i], &error);
        if (table)
            check(table);
        else if (!*error.text)
            abort();
        table_release(table);
    }
    free(text);
    return 0;
}
