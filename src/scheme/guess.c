#include "scheme/guess.h"

#include <float.h>
#include <math.h>

/* The largest second difference of `values` away from the ends; the differences go to `out`. */
static double second_differences(const struct kernel *kernel, double *values, int cells,
                                 double *out)
{
    kernel->combine(out, cells, (const double[]){1, -2, 1},
                    (double *const[]){values - 1, values, values + 1}, 3);
    return cells > 3 ? kernel->norm(out + 2, cells - 3) : fabs(out[1]);
}

/* h² u_xx / 12 where features are small, and h² u_xxxx L² / 120 where they span the piece. */
static double guess_in_piece(const struct kernel *kernel, double *u, int cells, double height,
                             double *const *scratch)
{
    const int stride = int_max(1, cells / 32);
    const double second = second_differences(kernel, u, cells, scratch[0]);
    if (cells <= 3)
        return second / 12;
    /* On a fine mesh a smooth u's fourth differences drown in rounding; wide ones do not. */
    double fourth =
        second_differences(kernel, scratch[0], cells, scratch[1]) - 4000 * DBL_EPSILON * height;
    const double shrink = pow(stride, -4);
    for (int i = 2 * stride; i + 2 * stride <= cells; i += stride)
        fourth = real_max(fourth, shrink * fabs(u[i - 2 * stride] - 4 * u[i - stride] + 6 * u[i] -
                                                4 * u[i + stride] + u[i + 2 * stride]));
    return real_min(second / 12, fourth * cells * cells / 120);
}

double guess_spatial_error(const struct system *system, int field, double *u,
                           double *const *scratch)
{
    const struct mesh *mesh = &system->mesh;
    const double height = real_max(system->heights[field], system_norm(system, field, u));
    double guess = 1e-5 * height / mesh->cells / mesh->cells; /* for a solution that is flat */
    for (const struct mesh_piece *piece = mesh->pieces; piece < mesh->pieces + mesh->piece_count;
         piece++)
        guess = real_max(guess, guess_in_piece(system->kernel,
                                               u + system_offset(system, field) + piece->first,
                                               piece->cells, height, scratch));
    return guess;
}
