/* The statements that name what they are about: measure, column and series. */
#pragma once

#include "problem/statement.h"

/* Is the statement's line one of them? */
bool subject_leads(const struct statement *statement);
/* Fills in the statement. `written` is its line as it was typed, from which headings are taken. A
 * series' path is left as it was written. */
bool subject_read(struct statement *statement, const char *written, struct error *error);
