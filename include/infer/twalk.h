/* The proposals of the t-walk: Christen and Fox, Bayesian Analysis 5 (2010), 263-281. */
#pragma once

#include "base/limits.h"

#include <gsl/gsl_rng.h>

enum move {
    MOVE_WALK,
    MOVE_TRAVERSE,
    MOVE_BLOW,
    MOVE_HOP,
    /* Not the t-walk's own: */
    MOVE_JUMP,       /* see mixture_propose */
    MOVE_CORRECTION, /* to the end of a tour */
    MOVE_COUNT,
    TWALK_MOVES = MOVE_JUMP
};

const char *move_name(enum move move);
enum move twalk_choose_move(const gsl_rng *rng);

/* Proposes a new place for `mover`, given the other point. Returns the logarithm of the factor on
 * the ratio of densities: -INFINITY if the two points would share a coordinate. Blow and hop
 * use one sd for all coordinates, so those should be of one size. */
double twalk_propose(const gsl_rng *rng, enum move move, int dimension, const double *mover,
                     const double *pivot, double *proposal);
