/* The twisted factorisation: elimination runs from both ends to the middle row. Each sweep waits
 * on its own last result, so two at once take the time of one. There is no pivoting: the matrix is
 * diagonally dominant wherever the mesh resolves the advection. */
#include "scheme/tridiagonal.h"

#include "base/memory.h"

#include <string.h>

void tridiagonal_init(struct tridiagonal *matrix, int first, int last)
{
    double **const slots[] = {&matrix->lower, &matrix->diagonal, &matrix->upper,
                              &matrix->pivot, &matrix->outer,    &matrix->inner};
    matrix->first = first;
    matrix->last = last;
    matrix->block = vector_block(last + 2, slots, COUNT_OF(slots));
}

void tridiagonal_free(struct tridiagonal *matrix)
{
    vector_free(matrix->block);
}

/* Eliminates row i, whose outer neighbour left `carried`; returns what this row leaves. */
static inline double eliminate(const struct tridiagonal *matrix, int i, double c, double outward,
                               double inward, double carried)
{
    const double pivot = 1 / ((1 - c * matrix->diagonal[i]) - c * outward * carried);
    matrix->pivot[i] = pivot;
    matrix->outer[i] = c * outward * pivot;
    return matrix->inner[i] = c * inward * pivot;
}

void tridiagonal_factor(struct tridiagonal *matrix, double c)
{
    const int middle = (matrix->first + matrix->last) / 2;
    double above = 0;
    double below = 0;
    for (int i = matrix->first, j = matrix->last; j > middle; i++, j--) {
        if (i < middle)
            above = eliminate(matrix, i, c, matrix->lower[i], matrix->upper[i], above);
        below = eliminate(matrix, j, c, matrix->upper[j], matrix->lower[j], below);
    }
    const double pivot = 1 / (1 - c * (matrix->diagonal[middle] + matrix->lower[middle] * above +
                                       matrix->upper[middle] * below));
    matrix->pivot[middle] = pivot;
    matrix->outer[middle] = c * matrix->lower[middle] * pivot;
    matrix->inner[middle] = c * matrix->upper[middle] * pivot;
}

enum { MOST_SIDES = 4 };

static inline __attribute__((always_inline)) void solve_sides(const struct tridiagonal *matrix,
                                                              double *const *sides, int count)
{
    const double *pivot = matrix->pivot, *outer = matrix->outer, *inner = matrix->inner;
    const int first = matrix->first, last = matrix->last, middle = (first + last) / 2;
    double *r[MOST_SIDES], above[MOST_SIDES] = {0}, below[MOST_SIDES] = {0};
    memcpy(r, sides, (size_t)count * sizeof *r);
    for (int i = first, j = last; j > middle; i++, j--) {
#pragma GCC unroll 4
        for (int n = 0; n < count; n++) {
            if (i < middle)
                r[n][i] = above[n] = r[n][i] * pivot[i] + outer[i] * above[n];
            r[n][j] = below[n] = r[n][j] * pivot[j] + outer[j] * below[n];
        }
    }
#pragma GCC unroll 4
    for (int n = 0; n < count; n++)
        above[n] = below[n] = r[n][middle] =
            r[n][middle] * pivot[middle] + outer[middle] * above[n] + inner[middle] * below[n];
    for (int i = middle - 1, j = middle + 1; j <= last; i--, j++) {
#pragma GCC unroll 4
        for (int n = 0; n < count; n++) {
            if (i >= first)
                r[n][i] = above[n] = r[n][i] + inner[i] * above[n];
            r[n][j] = below[n] = r[n][j] + inner[j] * below[n];
        }
    }
}

void tridiagonal_solve(const struct tridiagonal *matrix, double *r)
{
    solve_sides(matrix, &r, 1);
}

void tridiagonal_solve_four(const struct tridiagonal *matrix, double *const *r)
{
    solve_sides(matrix, r, MOST_SIDES);
}
