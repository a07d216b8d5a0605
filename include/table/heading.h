/* What a column's heading says. */
#pragma once

#include <stdbool.h>

enum role { ROLE_X, ROLE_T, ROLE_U, ROLE_COUNT };

extern const char *const role_names[ROLE_COUNT];

/* Is the heading this word, perhaps followed by a unit: "x (µm)", "t [h]", "time/s", "x_mm"? */
bool heading_is(const char *heading, const char *word);
/* The words that give a column this role, ended by NULL. */
const char *const *heading_synonyms(enum role role);
