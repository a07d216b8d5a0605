/* Which names statements use, found without parsing them. */
#pragma once

#include "problem/statement.h"

typedef bool mention_test(const char *name, void *context);

/* Does the statement use this name as a value? */
bool mention_in(const struct statement *statement, const char *name);
bool mention_anywhere(const struct problem *problem, const char *name);

/* Tests the names of a formula in order, until one passes. Parameters are left out, and a
 * shorthand stands for the names in its own formula. */
bool mention_find(const struct problem *problem, const char *formula, mention_test *test,
                  void *context);
