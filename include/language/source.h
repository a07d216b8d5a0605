/* Finds a problem's statements by name. */
#pragma once

#include "language/build.h"

/* Adds the statements of a built-in problem, a problem file, or the head of exported draws. */
bool source_load(struct problem *problem, const char *name, struct error *error);

/* The model of a built-in problem with more statements (may be ""), which must be valid. */
struct model *source_builtin(const char *name, const char *statements);
