/* Finds a data file's header, delimiter and columns. */
#pragma once

#include "table/heading.h"
#include "table/query.h"
#include "table/record.h"

/* All but the first are by an entry of a statement: a likeness is t for T (h). */
enum chosen { CHOSEN_BY_SYNONYM, CHOSEN_BY_HEADING, CHOSEN_BY_NUMBER, CHOSEN_BY_LIKENESS };

/* A column that is read, besides those of x and t. */
struct take {
    struct column_rule rule; /* without a role or an entry if a heading chose it */
    int column;
    int sd; /* the column of a value's standard deviations, or -1 */
};

struct layout {
    char delimiter;
    int column[ROLE_COUNT];         /* from 0; -1 for an absent x or t; the first of the values */
    enum chosen chosen[ROLE_COUNT]; /* under a header */
    int date;                       /* the column whose day goes with t's time of day, or -1 */
    bool names_x;                   /* the header does, even if no value needs it */
    bool unnamed;                   /* nothing says which quantity the values are of */
    bool plain;                     /* x, perhaps t, and one column of values, with no rule */
    struct take takes[LIMIT_COLUMNS];
    int take_count;
    int width;          /* fields in the header, or in the first row */
    const char *header; /* NULL without one */
    int header_line;    /* 0 without one */
    const char *units;  /* the row of units under the header, or NULL */
    const char *rows;
    int first_line; /* the line number of `rows` */
};

/* In the order that they are tried. A blank stands for any run of blanks. */
#define LAYOUT_DELIMITERS "\t;,| "
enum { LAYOUT_LINES_SEARCHED = 500 };

bool layout_find(struct layout *layout, const char *text, const struct table_query *query,
                 struct error *error);
/* The column that a name or a number from 1 stands for, or -1. */
int layout_column(const struct layout *layout, const char *wanted);
/* The role that a column is read for, or ROLE_COUNT. All that is taken counts as ROLE_U. */
enum role layout_role(const struct layout *layout, int column);
/* Has every value a time? */
bool layout_has_times(const struct layout *layout);

bool layout_is_comment(const char *line);
/* Past the marks that start a comment. */
const char *layout_uncommented(const char *line);
/* A number, a date or a duration. */
bool layout_is_time(const char *field);
