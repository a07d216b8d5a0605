/* A first problem for a file of measurements, to be edited. */
#pragma once

#include "base/text.h"

/* Is it a table, and not statements? */
bool starter_suits(const char *path);
/* The text of a problem file that fits the heat equation to it; free it. NULL if the file cannot be
 * read. `stated` has more statements about reading it. */
char *starter_write(const char *path, const char *stated, struct error *error);
