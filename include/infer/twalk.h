/* The proposals of the t-walk: Christen and Fox, Bayesian Analysis 5 (2010), 263-281. */
#pragma once

#include "base/limits.h"

#include <gsl/gsl_rng.h>

enum move { MOVE_WALK, MOVE_TRAVERSE, MOVE_BLOW, MOVE_HOP, MOVE_COUNT };

const char *move_name(enum move move);
enum move twalk_choose_move(const gsl_rng *rng);

/* The walk runs on each coordinate divided by its unit. Walk and traverse do not notice, but blow
 * and hop use one sd for all coordinates, and would never be accepted where those differ much in
 * size. They are needed: no other move changes along which diagonal the two points lie. */
struct twalk_space {
    int dimension;
    double unit[LIMIT_UNKNOWNS];
};

/* Proposes a new place for `mover`, given the other point. Returns the logarithm of the factor on
 * the ratio of densities: -INFINITY if the two points would share a coordinate. */
double twalk_propose(const gsl_rng *rng, enum move move, const struct twalk_space *space,
                     const double *mover, const double *pivot, double *proposal);
