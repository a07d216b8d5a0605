/* Levenberg and Marquardt's method climbs, on residuals whose squares add up to twice the fall of
 * the log density: one for each row, and one for each prior. Probes along the axes of the shape
 * that it finds then correct that, and get past what is not smooth. */
#include "search/climb.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "problem/free.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>

enum { MOST_STEPS = 60, NEARBY_STEPS = 15, STEPS_PER_SIGMA = 6, MOST_ROUNDS = 8, MOST_PROBES = 12 };
/* In log density: a seventh of an sd from the top. */
static const double small_gain = 0.01;
/* A difference should move the predictions by this many sigmas: far more than the solver's jitter,
 * and still within the peak. Its step stays between these shares of the prior's spread. */
static const double wanted_change = 0.5, shortest_step = 1e-8, longest_step = 0.02;
/* The residual of a point without a height. */
static const double failed = 1e100;

/* The variables are the unknowns other than the sigmas, in units of their priors' spreads. */
struct slope {
    struct scout *scout;
    const struct model *model;
    int rows, solved;
    double z[LIMIT_UNKNOWNS];
    double spread[LIMIT_UNKNOWNS], mode[LIMIT_UNKNOWNS], step[LIMIT_UNKNOWNS];
    bool anchored;                             /* the priors are replaced by normals about `mode` */
    double *latest, latest_at[LIMIT_UNKNOWNS]; /* residuals, so that no point is solved twice */
    gsl_matrix *curvature;                     /* J'J at the latest Jacobian */
};

/* Every prior has one mode in its free coordinate. */
static double find_mode(const struct prior *prior, double spread)
{
    double z = prior_to_free(prior, prior_quantile(prior, 0.5));
    double step = spread;
    while (fabs(step) > 1e-7 * spread)
        if (free_log_prior(prior, z + step) > free_log_prior(prior, z))
            z += step;
        else
            step /= -2;
    return z;
}

static void find_residuals(struct slope *slope, const double *at, double *residuals)
{
    const struct model *model = slope->model;
    double point[LIMIT_UNKNOWNS];
    for (int k = 0; k < slope->solved; k++)
        slope->z[k] = at[k] * slope->spread[k];
    if (scout_height(slope->scout, slope->z) == -INFINITY) {
        doubles_fill(residuals, failed, slope->rows + slope->solved);
        return;
    }
    free_to_point(model, slope->z, point);
    const struct theta theta = model_theta(model, point);
    scout_residuals(slope->scout, residuals);
    for (int i = 0; i < slope->rows; i++)
        residuals[i] =
            noise_as_gaussian(&model->noise, residuals[i] / model_row_sigma(model, &theta, i));
    for (int k = 0; k < slope->solved; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        const double fall =
            free_log_prior(prior, slope->mode[k]) - free_log_prior(prior, slope->z[k]);
        residuals[slope->rows + k] =
            slope->anchored ? (slope->z[k] - slope->mode[k]) / slope->spread[k]
                            : copysign(sqrt(2 * real_max(0, fall)), slope->z[k] - slope->mode[k]);
    }
}

static const double *residuals_at(struct slope *slope, const double *at)
{
    bool known = true;
    for (int k = 0; k < slope->solved; k++)
        known &= at[k] == slope->latest_at[k];
    if (!known)
        find_residuals(slope, at, slope->latest);
    doubles_copy(slope->latest_at, at, slope->solved);
    return slope->latest;
}

static int residuals_for_gsl(const gsl_vector *at, void *slope, gsl_vector *out)
{
    doubles_copy(out->data, residuals_at(slope, at->data), (int)out->size);
    return GSL_SUCCESS;
}

/* Leaves the column at zero if neither side has a height. Returns the size of the change. */
static double take_difference(struct slope *slope, const double *at, int k, double *moved,
                              gsl_vector *column)
{
    double there[LIMIT_UNKNOWNS];
    doubles_copy(there, at, slope->solved);
    gsl_vector_set_zero(column);
    for (int sign = 1; sign >= -1; sign -= 2) {
        there[k] = at[k] + sign * slope->step[k];
        find_residuals(slope, there, moved);
        if (moved[0] == failed)
            continue;
        for (size_t i = 0; i < column->size; i++)
            gsl_vector_set(column, i, (moved[i] - slope->latest[i]) / (sign * slope->step[k]));
        break;
    }
    return gsl_blas_dnrm2(column) * slope->step[k];
}

static int jacobian_for_gsl(const gsl_vector *at, void *state, gsl_matrix *jacobian)
{
    struct slope *slope = state;
    double *moved = NEW(double, jacobian->size1);
    residuals_at(slope, at->data);
    for (int k = 0; k < slope->solved; k++) {
        gsl_vector_view column = gsl_matrix_column(jacobian, (size_t)k);
        const double change = take_difference(slope, at->data, k, moved, &column.vector);
        slope->step[k] =
            real_clamp(slope->step[k] * wanted_change / change, shortest_step, longest_step);
    }
    gsl_blas_dsyrk(CblasLower, CblasTrans, 1, jacobian, 0, slope->curvature);
    free(moved);
    return GSL_SUCCESS;
}

/* Some steps at fixed sigmas. True if they have arrived. */
static bool descend(struct slope *slope, struct peak *peak, int steps)
{
    gsl_multifit_nlinear_parameters options = gsl_multifit_nlinear_default_parameters();
    options.scale = gsl_multifit_nlinear_scale_levenberg; /* the variables are scaled already */
    gsl_multifit_nlinear_fdf function = {.f = residuals_for_gsl,
                                         .df = jacobian_for_gsl,
                                         .n = (size_t)slope->rows + (size_t)slope->solved,
                                         .p = (size_t)slope->solved,
                                         .params = slope};
    gsl_multifit_nlinear_workspace *workspace =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &options, function.n, function.p);
    double at[LIMIT_UNKNOWNS];
    doubles_copy(slope->z, peak->bell.centre, LIMIT_UNKNOWNS);
    doubles_fill(slope->latest_at, NAN, LIMIT_UNKNOWNS);
    for (int k = 0; k < slope->solved; k++)
        at[k] = slope->z[k] / slope->spread[k];
    const gsl_vector_view start = gsl_vector_view_array(at, function.p);
    gsl_multifit_nlinear_init(&start.vector, &function, workspace);
    /* A first step is damped so hard that it may gain little on a long ridge. */
    int idle = 0;
    for (int step = 0; step < steps && idle < 2; step++) {
        const double before = pow(gsl_blas_dnrm2(workspace->f), 2) / 2;
        if (gsl_multifit_nlinear_iterate(workspace) != GSL_SUCCESS)
            idle = 2;
        else
            idle = before - pow(gsl_blas_dnrm2(workspace->f), 2) / 2 > small_gain ? 0 : idle + 1;
    }
    for (int k = 0; k < slope->solved; k++)
        peak->bell.centre[k] = workspace->x->data[k] * slope->spread[k];
    gsl_multifit_nlinear_free(workspace);
    return idle >= 2;
}

/* Solves at the centre, and moves its sigmas to their best, which takes no more solves. */
static void settle_sigmas(struct slope *slope, struct peak *peak)
{
    double *z = peak->bell.centre;
    peak->height = scout_height_with_sigmas(slope->scout, z);
    for (int k = slope->solved; k < peak->bell.dimension && peak->height > -INFINITY; k++)
        for (double step = 0.5; fabs(step) > 0.03 / sqrt(slope->rows);) {
            z[k] += step;
            const double there = scout_height_again(slope->scout, z);
            if (there > peak->height) {
                peak->height = there;
            } else {
                z[k] -= step;
                step /= -1.5;
            }
        }
}

static void ascend(struct slope *slope, struct peak *peak)
{
    const int steps = slope->solved < peak->bell.dimension ? STEPS_PER_SIGMA : MOST_STEPS;
    settle_sigmas(slope, peak);
    for (int done = 0; slope->solved && peak->height > -INFINITY && done < MOST_STEPS;
         done += steps) {
        const bool arrived = descend(slope, peak, steps);
        double z[LIMIT_UNKNOWNS];
        doubles_copy(z, peak->bell.centre, LIMIT_UNKNOWNS);
        settle_sigmas(slope, peak);
        /* While the sigmas move by a tenth, so does the balance of the data and the priors. */
        bool steady = true;
        for (int k = slope->solved; k < peak->bell.dimension; k++)
            steady &= fabs(z[k] - peak->bell.centre[k]) < 0.1;
        if (arrived && steady)
            break;
    }
}

/* Gauss and Newton's covariance. No direction is taken for wider than a few priors' spreads. */
static void guess_shape(const struct slope *slope, struct bell *bell)
{
    gsl_matrix *matrix = slope->curvature;
    for (int k = 0; k < slope->solved; k++)
        *gsl_matrix_ptr(matrix, (size_t)k, (size_t)k) += 0.05;
    const bool usable = matrix && gsl_linalg_cholesky_decomp1(matrix) == GSL_SUCCESS &&
                        gsl_linalg_cholesky_invert(matrix) == GSL_SUCCESS &&
                        gsl_linalg_cholesky_decomp1(matrix) == GSL_SUCCESS &&
                        isfinite(matrix->data[0]);
    for (int j = 0; j < bell->dimension; j++)
        for (int k = 0; k <= j; k++)
            bell->factor[j][k] =
                j >= slope->solved
                    ? (j == k) / sqrt(2.0 * slope->rows)
                    : slope->spread[j] *
                          (usable ? gsl_matrix_get(matrix, (size_t)j, (size_t)k) : 0.1 * (j == k));
}

/* The mean fall over a step of one sd along an axis, and the opposite step. A point that is
 * higher goes into `higher`. */
static double probe(struct scout *scout, const struct peak *peak, int axis, struct peak *higher)
{
    double white[LIMIT_UNKNOWNS] = {0}, z[LIMIT_UNKNOWNS] = {0}, sum = 0;
    for (int sign = 1; sign >= -1; sign -= 2) {
        white[axis] = sign;
        bell_place(&peak->bell, white, z);
        const double height = scout_height(scout, z);
        if (height > higher->height) {
            higher->height = height;
            doubles_copy(higher->bell.centre, z, LIMIT_UNKNOWNS);
        }
        sum += height;
    }
    return peak->height - sum / 2;
}

/* Scales each axis until the density falls by about a half along it, as a normal's does. */
static void fit_axes(struct scout *scout, struct peak *peak, struct peak *higher)
{
    for (int k = 0; k < peak->bell.dimension; k++)
        for (int turn = 0; turn < MOST_PROBES; turn++) {
            const double drop = probe(scout, peak, k, higher);
            /* Off a curved ridge it falls as the fourth power, so a large drop is met halfway. */
            const double change = !(drop > 0) ? 4
                                  : isinf(drop)
                                      ? 0.25
                                      : real_clamp(pow(0.5 / drop, drop > 2 ? 0.3 : 0.5), 0.02, 4);
            for (int j = k; j < peak->bell.dimension; j++)
                peak->bell.factor[j][k] *= change;
            if (fabs(change - 1) < 0.25)
                break;
        }
    bell_finish(&peak->bell);
}

static struct slope slope_new(struct scout *scout, const struct peak *peak, bool anchored)
{
    const struct model *model = scout->evaluator.target->model;
    const int solved = model->solved_count, rows = model->observations.count;
    struct slope slope = {.scout = scout,
                          .model = model,
                          .rows = rows,
                          .solved = solved,
                          .anchored = anchored,
                          .latest = NEW(double, rows + solved),
                          .curvature =
                              solved ? gsl_matrix_calloc((size_t)solved, (size_t)solved) : NULL};
    for (int k = 0; k < solved; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        slope.spread[k] = free_spread(prior);
        slope.mode[k] = anchored ? peak->bell.centre[k] : find_mode(prior, slope.spread[k]);
        slope.step[k] =
            real_clamp(peak->bell.factor[k][k] > 0
                           ? wanted_change * bell_width(&peak->bell, k) / slope.spread[k]
                           : 1e-3,
                       shortest_step, longest_step);
    }
    return slope;
}

static void slope_free(struct slope *slope)
{
    gsl_matrix_free(slope->curvature);
    free(slope->latest);
}

void climb_nearby(struct scout *scout, struct peak *peak)
{
    struct slope slope = slope_new(scout, peak, true);
    descend(&slope, peak, NEARBY_STEPS);
    peak->height = scout_height(scout, peak->bell.centre);
    struct peak ignored = *peak;
    guess_shape(&slope, &peak->bell);
    if (peak->height > -INFINITY)
        fit_axes(scout, peak, &ignored);
    slope_free(&slope);
}

void climb(struct scout *scout, struct peak *peak)
{
    struct slope slope = slope_new(scout, peak, false);
    for (int round = 1; round <= MOST_ROUNDS; round++) {
        ascend(&slope, peak);
        if (peak->height == -INFINITY)
            break;
        struct peak higher = *peak;
        guess_shape(&slope, &peak->bell);
        fit_axes(scout, peak, &higher);
        if (higher.height < peak->height + 10 * small_gain)
            break;
        peak->height = higher.height;
        doubles_copy(peak->bell.centre, higher.bell.centre, LIMIT_UNKNOWNS);
    }
    slope_free(&slope);
}
