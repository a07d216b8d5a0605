#include "standin/bell.h"

#include "base/memory.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_gamma.h>

/* Tails heavier than a posterior's. A fixed number would, in many dimensions, put most draws at
 * distances where a normal has none. */
static double degrees_of(const struct bell *bell)
{
    return 4 + 2 * bell->dimension;
}

static gsl_matrix_view square_view(double *rows, int dimension)
{
    return gsl_matrix_view_array_with_tda(rows, (size_t)dimension, (size_t)dimension,
                                          LIMIT_UNKNOWNS);
}

void bell_finish(struct bell *bell)
{
    const double degrees = degrees_of(bell), half = bell->dimension / 2.0;
    bell->log_volume = 0;
    for (int k = 0; k < bell->dimension; k++)
        bell->log_volume += log(bell->factor[k][k]);
    bell->log_top = gsl_sf_lngamma(degrees / 2 + half) - gsl_sf_lngamma(degrees / 2) -
                    half * log(degrees * M_PI) - bell->log_volume;
}

bool bell_fit(struct bell *bell, const double *points, int count, int dimension)
{
    *bell = (struct bell){.dimension = dimension};
    for (int i = 0; i < count * dimension; i++)
        bell->centre[i % dimension] += points[i] / count;
    for (const double *point = points; point < points + count * dimension; point += dimension)
        for (int j = 0; j < dimension; j++)
            for (int k = 0; k <= j; k++)
                bell->factor[j][k] +=
                    (point[j] - bell->centre[j]) * (point[k] - bell->centre[k]) / (count - 1);
    gsl_matrix_view matrix = square_view(bell->factor[0], dimension);
    if (count <= dimension || gsl_linalg_cholesky_decomp1(&matrix.matrix) != GSL_SUCCESS)
        return false;
    bell_finish(bell);
    return isfinite(bell->log_volume);
}

void bell_whiten(const struct bell *bell, const double *z, double *white)
{
    for (int j = 0; j < bell->dimension; j++) {
        double rest = z[j] - bell->centre[j];
        for (int k = 0; k < j; k++)
            rest -= bell->factor[j][k] * white[k];
        white[j] = rest / bell->factor[j][j];
    }
}

void bell_place(const struct bell *bell, const double *white, double *z)
{
    for (int j = 0; j < bell->dimension; j++) {
        z[j] = bell->centre[j];
        for (int k = 0; k <= j; k++)
            z[j] += bell->factor[j][k] * white[k];
    }
}

double bell_distance(const struct bell *bell, const double *z)
{
    double white[LIMIT_UNKNOWNS], squares = 0;
    bell_whiten(bell, z, white);
    for (int k = 0; k < bell->dimension; k++)
        squares += white[k] * white[k];
    return squares;
}

double bell_sd(const struct bell *bell, int k)
{
    double variance = 0;
    for (int j = 0; j <= k; j++)
        variance += bell->factor[k][j] * bell->factor[k][j];
    return sqrt(variance);
}

double bell_width(const struct bell *bell, int k)
{
    double z[LIMIT_UNKNOWNS];
    const double step = bell_sd(bell, k);
    doubles_copy(z, bell->centre, LIMIT_UNKNOWNS);
    z[k] += step;
    return step / sqrt(bell_distance(bell, z));
}

double bell_slant(const struct bell *bell)
{
    double slant = -bell->log_volume;
    for (int k = 0; k < bell->dimension; k++)
        slant += log(bell_sd(bell, k));
    return slant;
}

/* With covariances A and B, it is a + A (A + B)^-1 (b - a). */
bool bell_meeting(const struct bell *a, const struct bell *b, double *z)
{
    const int dimension = a->dimension;
    double own[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS] = {{0}}, sum[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS] = {{0}},
           gap[LIMIT_UNKNOWNS];
    for (int j = 0; j < dimension; j++) {
        gap[j] = b->centre[j] - a->centre[j];
        for (int k = 0; k < dimension; k++)
            for (int n = 0; n <= int_min(j, k); n++) {
                own[j][k] += a->factor[j][n] * a->factor[k][n];
                sum[j][k] += a->factor[j][n] * a->factor[k][n] + b->factor[j][n] * b->factor[k][n];
            }
    }
    gsl_matrix_view matrix = square_view(sum[0], dimension);
    gsl_vector_view solved = gsl_vector_view_array(gap, (size_t)dimension);
    if (gsl_linalg_cholesky_decomp1(&matrix.matrix) != GSL_SUCCESS ||
        gsl_linalg_cholesky_svx(&matrix.matrix, &solved.vector) != GSL_SUCCESS)
        return false;
    for (int j = 0; j < dimension; j++) {
        z[j] = a->centre[j];
        for (int k = 0; k < dimension; k++)
            z[j] += own[j][k] * gap[k];
    }
    return true;
}

double bell_fall(const struct bell *bell, const double *z)
{
    const double degrees = degrees_of(bell);
    return (degrees + bell->dimension) / 2 * log(1 + bell_distance(bell, z) / degrees);
}

void bell_draw(const struct bell *bell, const gsl_rng *rng, double *z)
{
    const double degrees = degrees_of(bell), scale = sqrt(degrees / gsl_ran_chisq(rng, degrees));
    double white[LIMIT_UNKNOWNS] = {0};
    for (int k = 0; k < bell->dimension; k++)
        white[k] = gsl_ran_gaussian_ziggurat(rng, scale);
    bell_place(bell, white, z);
}
