/* Solves (I - c J) x = r for a block-tridiagonal J, which is cyclic if the ends are periodic.
 * A vector holds its fields one after another, `stride` apart. */
#pragma once

#include "base/limits.h"
#include "scheme/tridiagonal.h"

#include <stdbool.h>

struct shape {
    int fields, cells, stride;
    int first[LIMIT_FIELDS], last[LIMIT_FIELDS]; /* the unknown nodes of each field */
    bool periodic;                               /* the last node is then the first again */
};

enum band { BAND_LOWER, BAND_DIAGONAL, BAND_UPPER, BAND_COUNT };

struct linear {
    const struct shape *shape;
    struct tridiagonal scalar; /* all that one field with two ends needs */
    double *entries;           /* NULL in that case */
    double *factors;           /* three blocks for each node */
    double *border;            /* how the solution follows each field at node 0, if periodic */
    double c;
};

void linear_init(struct linear *linear, const struct shape *shape);
void linear_free(struct linear *linear);
/* How field `of` at each node depends on field `by` at the node before, itself, or the next. The
 * rows of nodes that are not unknown must be zero. */
double *linear_entries(const struct linear *linear, int of, int by, enum band band);
void linear_clear(struct linear *linear);
void linear_factor(struct linear *linear, double c);
/* Replaces r by x. With several fields or periodic ends, that is 0 at nodes with a given value. */
void linear_solve(const struct linear *linear, double *r);
void linear_solve_four(const struct linear *linear, double *const *r);
