/* Reads a data file into a table. */
#pragma once

#include "table/table.h"

/* `columns` and `filter` are those statements' values, or NULL. */
struct table_query {
    const char *name;
    const char *columns;
    const char *filter;
    const char *const *fields; /* names that may head the values, ended by NULL; or NULL */
};

/* NULL on failure. table_read takes the query's name as a path. */
struct table *table_read(const struct table_query *query, struct error *error);
struct table *table_parse(const char *text, const struct table_query *query, struct error *error);
