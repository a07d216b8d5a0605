/* A mixture of bells that follows a cloud of points: one for a round peak, one for each of several,
 * and a string of them along a curved ridge. Cuts across the axes give each its own cell. */
#pragma once

#include "standin/bell.h"

enum { MIXTURE_MOST = 128 };

struct cut {
    int axis;
    double at;
    int sides[2]; /* below and above: a cut's index, or ~ a bell's */
};

struct mixture {
    int count;
    struct bell *bells;
    double *weights;
    struct cut *cuts;
    int root; /* like a cut's side */
};

/* Equally weighted, and without cuts: a point's cell is then that of the nearest. */
struct mixture mixture_of(const struct bell *bells, int count);
/* Only the first `cut_axes` coordinates are cut. The points' two halves must be independent of each
 * other, since a cut is kept only if what one half suggests the other confirms. The count is 0 if
 * they span no volume. */
struct mixture mixture_fit(const double *points, int count, int dimension, int cut_axes);
void mixture_free(struct mixture *mixture);

int mixture_cell(const struct mixture *mixture, const double *z);
const struct bell *mixture_heaviest(const struct mixture *mixture);
double mixture_log_density(const struct mixture *mixture, const double *z);
/* A bell, by weight. */
const struct bell *mixture_choose(const struct mixture *mixture, const gsl_rng *rng);
/* The jump: a proposal that forgets where it came from. Returns the logarithm of the factor on the
 * ratio of densities. */
double mixture_propose(const struct mixture *mixture, const gsl_rng *rng, const double *from,
                       double *to);
