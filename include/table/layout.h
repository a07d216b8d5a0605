/* Finds a data file's header, delimiter and columns. */
#pragma once

#include "table/heading.h"
#include "table/reader.h"
#include "table/record.h"

/* All but the first are by an entry of the columns statement: a likeness is t for T (h). */
enum chosen { CHOSEN_BY_SYNONYM, CHOSEN_BY_HEADING, CHOSEN_BY_NUMBER, CHOSEN_BY_LIKENESS };

struct layout {
    char delimiter;
    int column[ROLE_COUNT];         /* from 0; -1 for an absent t */
    enum chosen chosen[ROLE_COUNT]; /* under a header */
    int field;                      /* the one whose name heads the values, or -1 */
    int width;                      /* fields in the header, or in the first row */
    const char *header;             /* NULL without one */
    int header_line;                /* 0 without one */
    const char *units;              /* the row of units under the header, or NULL */
    const char *rows;
    int first_line; /* the line number of `rows` */
};

bool layout_find(struct layout *layout, const char *text, const struct table_query *query,
                 struct error *error);

/* The column that a name or a number from 1 stands for, or -1. */
int layout_column(const struct layout *layout, const char *wanted);

/* The role that a column is read for, or ROLE_COUNT. */
enum role layout_role(const struct layout *layout, int column);

bool layout_is_comment(const char *line);
/* Past the marks that start a comment. */
const char *layout_uncommented(const char *line);
