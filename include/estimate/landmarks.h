/* Where a formula switches or spikes along x, if those places stay put during a solve. They are
 * found once for the parameters that move them, and not at every look. */
#pragma once

#include "expr/interval.h"
#include "problem/model.h"

struct landmarks;

/* NULL if a feature of the formula may move with a variable that is not `still`. */
struct landmarks *landmarks_new(const struct model *model, expr_id formula, symbol_set still);
void landmarks_free(struct landmarks *landmarks);

struct places {
    const double *x; /* ascending */
    int count;       /* -1 if there are too many to list */
};

/* Between two landmarks the formula is smooth, or at least between samples that are the swing of
 * `x` apart. Valid until the next call. */
struct places landmarks_find(struct landmarks *landmarks, const struct theta *theta,
                             struct enclosure x);
