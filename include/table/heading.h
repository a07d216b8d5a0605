/* What a column's heading says. */
#pragma once

#include <stdbool.h>

enum role { ROLE_X, ROLE_T, ROLE_U, ROLE_COUNT };

extern const char *const role_names[ROLE_COUNT];

/* Is the heading this word, perhaps followed by a unit: "x (µm)", "t [h]", "time/s", "x_mm"? */
bool heading_is(const char *heading, const char *word);
/* Likewise for a name, whose letter case counts: T is not t. */
bool heading_names(const char *heading, const char *name);
/* Is it one of the usual words for the role? */
bool heading_has_role(const char *heading, enum role role);
