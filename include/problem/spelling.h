/* Derivatives and conditions as textbooks and other tools write them. */
#pragma once

#include "problem/statement.h"

/* The formula with dT/dx, ∂²u/∂x², d/dx(f), diff(u, x, 2), ∇²u and u(x, t) in our own spelling.
 * dT/dx stays a quotient if `problem` (may be NULL) has a parameter dT or dx. Free the result. */
char *spelling_plain(const char *formula, const struct problem *problem);

/* Respells the left side of the statement's line, so that u(x, 0) = ... is an initial value. False,
 * with the line to write, for u(0, t) = ..., since only the domain says which end that is. */
bool spelling_read_left(struct statement *statement, const struct problem *problem,
                        struct error *error);
