/* A centre and a covariance, and Student's t on them. */
#pragma once

#include "base/limits.h"

#include <gsl/gsl_rng.h>
#include <stdbool.h>

struct bell {
    int dimension;
    double centre[LIMIT_UNKNOWNS];
    double factor[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS]; /* Cholesky's, lower, of the covariance */
    double log_volume;                             /* its determinant */
    double log_top;                                /* the t's density at the centre */
};

/* Fills in the last two fields. */
void bell_finish(struct bell *bell);
/* Of `count` points, stored one after another. False if they span no volume. */
bool bell_fit(struct bell *bell, const double *points, int count, int dimension);

/* To and from the coordinates in which the covariance is the identity. The first few of either
 * depend only on the first few of the other. */
void bell_whiten(const struct bell *bell, const double *z, double *white);
void bell_place(const struct bell *bell, const double *white, double *z);
/* From the centre, whitened and squared. */
double bell_distance(const struct bell *bell, const double *z);

/* Along coordinate k: with the others free, and with them fixed. */
double bell_sd(const struct bell *bell, int k);
double bell_width(const struct bell *bell, int k);
/* The logarithm of how many times more room a bell along the axes would take. */
double bell_slant(const struct bell *bell);

/* The point whose two distances have the least sum. False if rounding hides it. */
bool bell_meeting(const struct bell *a, const struct bell *b, double *z);

/* By how much the t's log density lies below its top. */
double bell_fall(const struct bell *bell, const double *z);
void bell_draw(const struct bell *bell, const gsl_rng *rng, double *z);
