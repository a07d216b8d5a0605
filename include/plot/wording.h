/* What the explorer and the batch commands both say about a model. */
#pragma once

#include "solve/study.h"

/* "in a sphere", and the like; NULL for a slab with two ends. */
const char *shape_words(const struct model *model);

/* "paper" or "sharp". */
const char *rule_name(const struct model *model);

/* One sentence, if the rule was left to choose itself and the sharp one would save much time.
 * `ratio` is the estimate over the bound on a mesh of `cells`. Returns whether it added it. */
bool rule_advise(struct text *out, const struct model *model, int cells, double ratio);
bool rule_advise_study(struct text *out, const struct study *study);
