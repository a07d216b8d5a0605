/* Free text inside a statement. */
#pragma once

#include "base/text.h"

/* The text that a right-hand side stands for; free it. Double quotes protect it, with the escapes
 * \" \\ and \xHH. Without them, and where `comments` is set, a '#' between blanks ends it. */
char *quote_read(const char *written, bool comments);

/* Writes `string` so that quote_read gives it back, and so that no spreadsheet that opens the
 * head of an exported file finds a formula in it. */
void quote_write(struct text *out, const char *string);

/* Past the closing quote of a text that starts with one; else the text itself. */
const char *quote_skip(const char *written);

/* The same for the entries of a list, which commas part. Reading moves `at` to the next entry, or
 * sets it to NULL after the last. */
char *quote_read_entry(const char **at, bool comments);
void quote_write_entry(struct text *out, const char *string);
