/* What each column of a data file holds, in the rows that pass the filter. */
#pragma once

#include "table/layout.h"
#include "table/numeral.h"

/* More different values than groups of an experiment have; the count of them stops there. */
enum { MOST_LEVELS = 32 };

/* How likely a misreading is: some suspicion earns a warning, and a strong one a refusal. */
enum suspicion { SUSPICION_NONE, SUSPICION_SOME, SUSPICION_STRONG };

/* What a column's numbers say about one of the two decimal marks. */
struct mark_use {
    bool certain;   /* some number can only have it as its decimal mark */
    bool groups;    /* some number can only have it between thousands */
    int doubt_line; /* the first number in which it could be either */
    char doubt[16];
    double largest_doubt; /* in magnitude, read as a decimal */
    bool padded;          /* one such number ends in 0 */
};

struct column {
    char *heading;       /* "" without one */
    char *label;         /* the heading, with what the row of units says */
    struct numeral last; /* in the row added last */

    int numbers, words;
    double low, high; /* of the numbers */
    double previous;
    bool fractional, unordered; /* some number is not whole; is not above the one before */
    bool repeats;               /* one of `levels` came twice */
    double levels[MOST_LEVELS]; /* the first different numbers, or hashes of words */
    int level_count;

    struct mark_use point, comma;
    double largest_unmarked; /* in magnitude */
};

struct survey {
    struct column *columns;
    int width;
    int rows;
};

struct survey survey_new(const struct layout *layout);
void survey_add(struct survey *survey, const struct record *row, int line);
void survey_free(struct survey *survey);

bool column_is_numeric(const struct column *column);
/* Does it look like the numbers of the rows, in a file that has so many? */
bool column_counts_rows(const struct column *column, int rows);
