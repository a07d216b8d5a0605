/* The proposals of the t-walk: Christen and Fox, Bayesian Analysis 5 (2010), 263-281. */
#pragma once

#include <gsl/gsl_rng.h>

enum move { MOVE_WALK, MOVE_TRAVERSE, MOVE_BLOW, MOVE_HOP, MOVE_COUNT };

const char *move_name(enum move move);
enum move twalk_choose_move(const gsl_rng *rng);

/* Proposes a new place for `mover`, given the other point. Returns the logarithm of the factor on
 * the ratio of densities: -INFINITY if the two points would share a coordinate. */
double twalk_propose(const gsl_rng *rng, enum move move, int dimension, const double *mover,
                     const double *pivot, double *proposal);
