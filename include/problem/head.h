/* The left-hand side of a statement, which says what kind it is. */
#pragma once

#include "problem/statement.h"

#define REFUSAL_STEADY                                                                             \
    "an equation with no time derivative is outside the class that can be solved; give it one "    \
    "that settles fast, as in 1e-6*v_t = v_xx + u - v"
#define REFUSAL_MIXED "a derivative in both x and t is outside the class that can be solved"
#define REFUSAL_SECOND_IN_TIME                                                                     \
    "a second derivative in time, as in a wave equation, is outside the class that can be "        \
    "solved; the left side is NAME_t"

/* Fills in the name, the kind and the right-hand side from the statement's line. */
bool head_read(struct statement *statement, struct error *error);

/* Has the name the form FIELD_t? */
bool head_is_rate(const char *name);
/* Is the name all that stands on the left? */
bool head_is_bare(const struct statement *statement);
/* The first = that is no part of a comparison, or NULL. */
const char *head_find_equals(const char *text);

/* What a name that cannot be given a value already means, or NULL. */
const char *head_reserved_meaning(const char *name);

/* Has it a comma outside all brackets? */
bool head_is_list(const char *text);
