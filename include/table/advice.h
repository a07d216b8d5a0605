/* Writes the columns statement that a message proposes. */
#pragma once

#include "table/heading.h"
#include "table/record.h"

/* Gives each role the column whose heading suits it best, or -1. False unless x and u have one. */
bool advice_guess(int column[ROLE_COUNT], const struct record *header);

/* Adds a column's heading where that reads back, and otherwise its number. */
void advice_write_entry(struct text *out, const struct record *header, int column);

/* Adds "columns = depth, day, 4". */
void advice_write(struct text *out, const int column[ROLE_COUNT], const struct record *header);
/* Adds the statement that the headings suggest, or else its general form. */
void advice_propose(struct text *out, const struct record *header);
