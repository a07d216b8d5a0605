/* Where a formula switches or spikes along x, if those places stay put during a solve. They are
 * found once for the parameters that move them, and not at every look. */
#pragma once

#include "problem/model.h"

struct landmarks;

/* NULL if a feature of the formula may move with t or with the solution. Between two landmarks the
 * formula is smooth, or at least between samples that are `spacing` apart. */
struct landmarks *landmarks_new(const struct model *model, expr_id formula, double spacing);
void landmarks_free(struct landmarks *landmarks);

struct places {
    const double *x; /* ascending */
    int count;       /* -1 if there are too many to list */
};

/* Valid until the next call. */
struct places landmarks_find(struct landmarks *landmarks, const struct theta *theta);
