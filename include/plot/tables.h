/* Tables of results as aligned text, for the explorer and the batch commands alike. */
#pragma once

#include "base/unicode.h"
#include "compare/comparison.h"
#include "infer/run.h"
#include "solve/convergence.h"

/* Aligns lines of tab-separated fields: the first column to the left, the others to the right.
 * Columns that would pass `width` are left out. */
void table_align(struct text *out, const char *fields, enum charset charset, int width);

/* Each writes tab-separated fields under a heading line. */
void table_of_convergence(struct text *out, const struct convergence *convergence);
void table_of_summaries(struct text *out, const struct run *run);
void table_of_comparison(struct text *out, const struct comparison *comparison);
