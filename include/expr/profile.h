/* A piecewise linear function, constant beyond its ends. */
#pragma once

#include <stdbool.h>

struct profile {
    int count;
    double *x, *u; /* x ascends */
    const char *name;
    /* It is of time, and the steppers land on each knot, so its kinks hide nothing. */
    bool followed;
};

/* How many knots lie at or before x. */
int profile_rank(const struct profile *profile, double x);
double profile_at(const struct profile *profile, double x);
/* At a knot, that of the piece after it. */
double profile_slope(const struct profile *profile, double x);
/* That of the piece which ends at knot `rank`. */
double profile_piece_slope(const struct profile *profile, int rank);
/* `x` must ascend. */
void profile_evaluate(const struct profile *profile, const double *x, int count, double *out);
void profile_free(struct profile *profile);
