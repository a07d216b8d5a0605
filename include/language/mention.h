/* Which names statements use, found without parsing them. */
#pragma once

#include "problem/statement.h"

/* Does the statement use this name as a value? */
bool mention_in(const struct statement *statement, const char *name);
bool mention_anywhere(const struct problem *problem, const char *name);

/* The names of a formula in order, for expr_next_name. Parameters are left out, and a shorthand
 * stands for the names in its own formula. Free the result. */
char *mention_list(const struct problem *problem, const char *formula);
