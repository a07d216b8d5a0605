/* Lines that are passed over as titles, headers, units or comments, and may be rows after all. */
#pragma once

#include "table/layout.h"
#include "table/table.h"

/* Zero-initialise all but the first three. */
struct strays {
    const char *name; /* of the file */
    const struct layout *layout;
    struct error *error;
    struct record record;
    int commented, other;           /* lines that look like rows */
    int commented_line, other_line; /* the first of each */
};

/* Looks at all that `text` has above the rows. False if the header or the units are a row. */
bool strays_read_head(struct strays *strays, const char *text);
/* Looks at a comment among the rows. False if it is the header again, in another order. */
bool strays_read_comment(struct strays *strays, const char *line, int number);
/* Looks at the further lines of a record that starts at `line` and has several. */
void strays_read_quoted(struct strays *strays, const char *line, int number, int lines);

/* Enters the counts and the doubts in the table. */
void strays_report(const struct strays *strays, struct table *table);
void strays_free(struct strays *strays);
