/* Free text inside a statement. */
#pragma once

#include "base/text.h"

/* The text that a right-hand side stands for; free it. Double quotes protect it, with the escapes
 * \" \\ and \xHH. Without them, and where `comments` is set, a '#' between blanks ends it. */
char *quote_read(const char *written, bool comments);

/* Writes `string` so that quote_read gives it back, and so that no spreadsheet that opens the
 * head of an exported file finds a formula in it. */
void quote_write(struct text *out, const char *string);
