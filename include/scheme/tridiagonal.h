/* Solves (I - c J) x = r for a tridiagonal J, factorising once for many right-hand sides.
 * GSL's solver allocates and factorises on every call. */
#pragma once

/* Rows `first` to `last` are in use. */
struct tridiagonal {
    int first, last;
    double *lower, *diagonal, *upper; /* of J */
    double *pivot, *outer, *inner;    /* the factors */
    double *block;
};

void tridiagonal_init(struct tridiagonal *matrix, int first, int last);
void tridiagonal_free(struct tridiagonal *matrix);
void tridiagonal_factor(struct tridiagonal *matrix, double c);
/* Replaces r by x. */
void tridiagonal_solve(const struct tridiagonal *matrix, double *r);
/* Four at once, in little more time than one. */
void tridiagonal_solve_four(const struct tridiagonal *matrix, double *const *r);
