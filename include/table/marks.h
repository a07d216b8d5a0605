/* Is 1.250 a decimal, or a number of thousands? */
#pragma once

#include "table/survey.h"

/* It was read as a decimal. False if the file suggests otherwise; a doubt if it leaves room. */
bool marks_check(const struct survey *survey, const struct layout *layout, const char *name,
                 struct notes *doubts, struct error *error);
