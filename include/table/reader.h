/* Reads a data file into a table. */
#pragma once

#include "table/query.h"
#include "table/table.h"

/* NULL on failure. */
struct table *table_parse(const char *text, const struct table_query *query, struct error *error);
