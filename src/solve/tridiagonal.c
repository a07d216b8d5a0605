/* The twisted factorisation: elimination runs from both ends to the middle row. Each sweep waits
 * on its own last result, so two at once take the time of one. There is no pivoting: the matrix is
 * diagonally dominant wherever the mesh resolves the advection. */
#include "solve/tridiagonal.h"

#include "base/memory.h"

void tridiagonal_init(struct tridiagonal *matrix, int first, int last)
{
    double **const slots[] = {&matrix->lower, &matrix->diagonal, &matrix->upper,
                              &matrix->pivot, &matrix->outer,    &matrix->inner};
    matrix->first = first;
    matrix->last = last;
    matrix->block = vector_block(last + 1, slots, COUNT_OF(slots));
}

void tridiagonal_free(struct tridiagonal *matrix)
{
    vector_free(matrix->block);
}

/* Eliminates row i, whose neighbour towards the end left `carried`; returns what this row leaves.
 */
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

void tridiagonal_solve(const struct tridiagonal *matrix, double *restrict r)
{
    const double *pivot = matrix->pivot, *outer = matrix->outer, *inner = matrix->inner;
    const int first = matrix->first, last = matrix->last, middle = (first + last) / 2;
    double above = 0;
    double below = 0;
    for (int i = first, j = last; j > middle; i++, j--) {
        if (i < middle)
            r[i] = above = r[i] * pivot[i] + outer[i] * above;
        r[j] = below = r[j] * pivot[j] + outer[j] * below;
    }
    above = below = r[middle] =
        r[middle] * pivot[middle] + outer[middle] * above + inner[middle] * below;
    for (int i = middle - 1, j = middle + 1; j <= last; i--, j++) {
        if (i >= first)
            r[i] = above = r[i] + inner[i] * above;
        r[j] = below = r[j] + inner[j] * below;
    }
}
