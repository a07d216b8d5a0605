/* Wide tables that need no statements: x or t, and then a column for each time or position. */
#pragma once

#include "table/layout.h"

/* The number in a heading like 12, 12 h, 10cm, 0.2 (m) or t=12. */
struct wide_heading {
    bool found;
    double value;
    char unit[16];
    char doubtful_mark; /* a decimal mark that could as well group thousands, or 0 */
};

struct wide_heading wide_read_heading(const char *heading, enum role role);
/* If the layout has one of x and t, and all its other headings are numbers, takes those columns. If
 * they would be misread it takes none, and says why. */
void wide_take(struct layout *layout, const struct record *header, const struct table_query *query,
               struct error *objection);
/* Adds a doubt if such headings may mean something else. */
void wide_doubt(const struct layout *layout, struct notes *doubts);
