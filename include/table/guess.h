/* The statements that would probably read a data file. They are only ever proposed. */
#pragma once

#include "base/text.h"
#include "table/query.h"

/* A column of values, or several that are replicates. */
struct guessed {
    char *entries; /* as a column statement lists them */
    char *heading; /* the first one's; "" without one */
    double place;  /* its position or time, in a wide table */
};

enum shape_guess {
    GUESS_NOTHING,
    GUESS_LONG,      /* x, perhaps t, and values */
    GUESS_PLACELESS, /* t and values */
    GUESS_BY_X,      /* t, and a column for each position */
    GUESS_BY_T,      /* x, and a column for each time */
};

struct guess {
    const char *header; /* in the text; NULL without one */
    int line;           /* of that, or of the first row; 0 in an empty file */
    char *listing;      /* 1 'x', 2 'day', … */
    enum shape_guess shape;
    bool places_made_up; /* the headings do not give them, so they are 1, 2, 3 … */
    bool self_evident;   /* the values need no statement */
    struct guessed *values;
    int value_count;
    char *spread;             /* the entry of the first value's standard deviations, or NULL */
    struct notes coordinates; /* the statements for x and t */
    const char *name;         /* that the values are proposed under */
    bool name_has_x;
};

/* Of the query, only the quantities and what is stated about times count. */
struct guess *guess_new(const char *text, const struct table_query *query);
void guess_free(struct guess *guess);
/* Adds the statement for one of the values. */
void guess_write_value(struct text *out, const struct guess *guess, int index);
/* Adds lines to a message: the columns, and if asked, the statements. */
void guess_advise(struct text *out, const struct guess *guess, const struct table_query *query,
                  bool with_statements);
