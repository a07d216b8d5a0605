/* The files that this process has taken as input, so that no output replaces one. */
#pragma once

#include "base/text.h"

/* A problem file holds only statements, so a user may choose to save a state over it. */
enum input_role { INPUT_PROBLEM, INPUT_OTHER };

void inputs_add(const char *path, enum input_role role);

/* False, with advice, if `path` is an input under any name: through links, or as /dev/stdout.
 * Problem files do not count if `saving_problem` is set. */
bool inputs_spared(const char *path, bool saving_problem, struct error *error);

#define INPUTS_STANDARD_NAME "standard input"
/* Its text, as file_read gives it. It can be read only once, so its bytes are kept. */
char *inputs_read_standard(size_t limit, struct error *error);
