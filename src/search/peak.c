#include "search/peak.h"

#include "base/memory.h"
#include "base/random.h"
#include "problem/bound.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multimin.h>
#include <math.h>

enum { SEARCH_CELLS = 80, MOST_SEARCH_CELLS = 4096, DRAWS_PER_UNKNOWN = 12 };

/* A peak with this much less log mass than the best plays no part. */
static const double negligible = 12;
/* The home tile reaches this many sd from the peak. */
static const double tile_sds = 8;

struct climber {
    struct evaluator evaluator;
    int dimension, cells;
    struct failures failures;
};

struct climbs {
    struct task task;
    const struct peak_search *search;
    struct peak *peaks;
    struct failures *failures; /* of each climb */
    atomic_long solves;
};

double peak_to_point(const struct model *model, const double *z, double *point)
{
    double log_jacobian = 0;
    for (int k = 0; k < model->unknown_count; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        point[k] = prior_from_free(prior, z[k]);
        log_jacobian += log(prior_stretch(prior, point[k]));
    }
    return log_jacobian;
}

static double height_at(struct climber *climber, const double *z)
{
    double point[LIMIT_UNKNOWNS];
    if (cancel_requested(climber->evaluator.target->cancel))
        return -INFINITY;
    const double log_jacobian = peak_to_point(climber->evaluator.target->model, z, point);
    const long solves = climber->evaluator.solves;
    const double height =
        evaluate_quickly(&climber->evaluator, point, climber->cells) + log_jacobian;
    if (climber->evaluator.solves > solves && climber->evaluator.last.status != SOLVE_DONE)
        failures_add(&climber->failures, &(struct failures){1, climber->evaluator.last});
    return isfinite(height) ? height : -INFINITY;
}

static double depth_for_gsl(const gsl_vector *z, void *climber)
{
    return fmin(-height_at(climber, z->data), 1e300);
}

/* Nelder-Mead from the peak so far, until it has gained nothing for a while. */
static void ascend(struct climber *climber, struct peak *peak)
{
    const int dimension = climber->dimension;
    gsl_multimin_fminimizer *simplex =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, (size_t)dimension);
    gsl_multimin_function function = {depth_for_gsl, (size_t)dimension, climber};
    const gsl_vector_view start = gsl_vector_view_array(peak->z, (size_t)dimension);
    const gsl_vector_view steps = gsl_vector_view_array(peak->width, (size_t)dimension);
    int status = gsl_multimin_fminimizer_set(simplex, &function, &start.vector, &steps.vector);
    for (int turn = 0, idle = 0;
         status == GSL_SUCCESS && turn < 200 * dimension && idle < 6 * dimension + 2; turn++) {
        status = gsl_multimin_fminimizer_iterate(simplex);
        idle = -simplex->fval > peak->height + 0.01 ? 0 : idle + 1;
        if (status == GSL_SUCCESS && -simplex->fval > peak->height && simplex->fval < 1e300) {
            peak->height = -simplex->fval;
            doubles_copy(peak->z, simplex->x->data, dimension);
        }
    }
    gsl_multimin_fminimizer_free(simplex);
}

/* The mean fall of the log density over a step along two axes, and the opposite step. */
static double fall(struct climber *climber, const struct peak *peak, int j, double along_j, int k,
                   double along_k)
{
    double z[LIMIT_UNKNOWNS];
    doubles_copy(z, peak->z, climber->dimension);
    z[j] += along_j;
    z[k] += along_k;
    const double ahead = height_at(climber, z);
    z[j] -= 2 * along_j;
    z[k] -= 2 * along_k;
    return peak->height - (ahead + height_at(climber, z)) / 2;
}

/* Scales each width until the density falls by about a half there, as a normal's does at one sd. */
static void measure_widths(struct climber *climber, struct peak *peak)
{
    for (int k = 0; k < climber->dimension; k++)
        for (int turn = 0; turn < 16; turn++) {
            const double drop = fall(climber, peak, k, peak->width[k], k, 0);
            const double change =
                drop > 0 ? real_clamp(sqrt(0.5 / drop), isinf(drop) ? 0.25 : 0.02, 4) : 4;
            peak->width[k] *= change;
            if (fabs(change - 1) < 0.15)
                break;
        }
}

/* The covariance from the curvature; without a usable one, the widths alone. */
static void measure_shape(struct climber *climber, struct peak *peak)
{
    const int dimension = climber->dimension;
    const double step = 0.25; /* in widths */
    double own[LIMIT_UNKNOWNS];
    gsl_matrix *matrix = gsl_matrix_alloc((size_t)dimension, (size_t)dimension);
    for (int j = 0; j < dimension; j++) {
        own[j] = fall(climber, peak, j, step * peak->width[j], j, 0);
        for (int k = 0; k <= j; k++) {
            const double cross =
                k == j ? 2 * own[j]
                       : fall(climber, peak, j, step * peak->width[j], k, step * peak->width[k]) -
                             own[j] - own[k];
            gsl_matrix_set(matrix, (size_t)j, (size_t)k, cross / (step * step));
        }
    }
    bool usable = gsl_linalg_cholesky_decomp1(matrix) == GSL_SUCCESS &&
                  gsl_linalg_cholesky_invert(matrix) == GSL_SUCCESS &&
                  gsl_linalg_cholesky_decomp1(matrix) == GSL_SUCCESS;
    for (int j = 0; j < dimension; j++)
        usable = usable && gsl_matrix_get(matrix, (size_t)j, (size_t)j) > 0.05 &&
                 gsl_matrix_get(matrix, (size_t)j, (size_t)j) < 1000;
    for (int j = 0; j < dimension; j++)
        for (int k = 0; k <= j; k++)
            peak->factor[j][k] =
                peak->width[j] * (usable ? gsl_matrix_get(matrix, (size_t)j, (size_t)k) : j == k);
    gsl_matrix_free(matrix);
}

/* A simplex can collapse before the top, so it is restarted at the scale found there. */
static void climb(struct climber *climber, struct peak *peak)
{
    peak->height = height_at(climber, peak->z);
    for (int round = 0; round < 8 && peak->height > -INFINITY; round++) {
        const double before = peak->height;
        ascend(climber, peak);
        measure_widths(climber, peak);
        if (peak->height < before + 0.25)
            break;
    }
}

static void choose_start(struct climber *climber, const struct peak_search *search, int index,
                         const gsl_rng *rng, struct peak *peak)
{
    const struct model *model = search->target->model;
    const int draws = index == 0 ? 1 : DRAWS_PER_UNKNOWN * climber->dimension;
    peak->height = -INFINITY;
    for (int i = 0; i < draws || (index > 0 && peak->height == -INFINITY && i < 8 * draws); i++) {
        double z[LIMIT_UNKNOWNS] = {0};
        for (int k = 0; k < climber->dimension; k++) {
            const struct prior *prior = &model_unknown(model, k)->prior;
            z[k] = prior_to_free(prior, index == 0 ? search->guess->value[model->unknowns[k]]
                                                   : prior_draw(prior, rng));
        }
        const double height = height_at(climber, z);
        if (height > peak->height) {
            peak->height = height;
            doubles_copy(peak->z, z, climber->dimension);
        }
    }
    for (int k = 0; k < climber->dimension; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        peak->width[k] = isinf(prior->low) ? 0.3 * prior->b : 0.3;
    }
}

/* Could the solver's error move the peak by more than about an sd? Under either rule its length
 * over all rows is at most sqrt(m) K, and a length of sigma moves a peak by at most that. */
static bool mesh_matters(struct climber *climber, const struct peak *peak)
{
    const struct model *model = climber->evaluator.target->model;
    double point[LIMIT_UNKNOWNS];
    peak_to_point(model, peak->z, point);
    const struct evaluation there =
        evaluate_directly(&climber->evaluator, point, climber->cells, -INFINITY);
    const struct theta theta = model_theta(model, point);
    return there.outcome != OUTCOME_CANCELLED &&
           !(there.estimate <= model_first_sigma(model, &theta) / sqrt(model->observations.count));
}

static void run_climb(struct task *task, int index)
{
    struct climbs *climbs = (struct climbs *)task;
    const struct peak_search *search = climbs->search;
    const struct model *model = search->target->model;
    const int finest =
        search->may_refine ? int_max(search->cells, MOST_SEARCH_CELLS) : search->cells;
    struct peak *peak = &climbs->peaks[index];
    struct climber climber = {
        .dimension = model->unknown_count,
        .cells = search->distrusts_coarse ? search->cells : int_min(search->cells, SEARCH_CELLS)};
    evaluator_init(&climber.evaluator, search->target);
    gsl_rng *rng = random_stream(model->run.seed, RANDOM_SEARCH, index);
    choose_start(&climber, search, index, rng, peak);
    for (int retry = 0; retry < 2 && peak->height == -INFINITY && climber.cells < finest; retry++) {
        climber.cells = int_min(4 * climber.cells, finest);
        choose_start(&climber, search, index, rng, peak);
    }
    if (peak->height > -INFINITY)
        climb(&climber, peak);
    while (peak->height > -INFINITY && climber.cells < finest && mesh_matters(&climber, peak)) {
        climber.cells = int_min(4 * climber.cells, finest);
        climb(&climber, peak);
    }
    if (peak->height > -INFINITY)
        measure_shape(&climber, peak);
    climbs->solves += climber.evaluator.solves;
    climbs->failures[index] = climber.failures;
    gsl_rng_free(rng);
    evaluator_free(&climber.evaluator);
}

static double log_mass(const struct peak *peak, int dimension)
{
    double mass = peak->height;
    for (int k = 0; k < dimension && mass > -INFINITY; k++)
        mass += log(peak->factor[k][k]);
    return mass;
}

static double marginal_sd(const struct peak *peak, int k)
{
    double variance = 0;
    for (int j = 0; j <= k; j++)
        variance += peak->factor[k][j] * peak->factor[k][j];
    return sqrt(variance);
}

double peak_sd(const struct peak *peak, const struct model *model, int k)
{
    const struct prior *prior = &model_unknown(model, k)->prior;
    return marginal_sd(peak, k) * prior_stretch(prior, prior_from_free(prior, peak->z[k]));
}

static bool explain_nothing_found(const struct peak_search *search, struct error *error)
{
    const struct model *model = search->target->model;
    struct solver *solver = solver_new(model);
    const struct solution solution =
        solver_solve(solver, &(struct solve_request){.theta = search->guess,
                                                     .cells = search->cells,
                                                     .skip_estimate = true,
                                                     .cancel = search->target->cancel});
    struct text reason = {0};
    solution_explain(&reason, model, &solution);
    error_set(error, "no value of the unknowns was found with a finite likelihood: %s",
              reason.length ? reason.data : "check sigma and the priors against the data");
    text_free(&reason);
    solver_free(solver);
    return false;
}

bool peaks_find(const struct peak_search *search, struct peaks *peaks, struct error *error)
{
    const int dimension = search->target->model->unknown_count;
    struct climbs climbs = {.task = {run_climb},
                            .search = search,
                            .peaks = NEW(struct peak, search->count),
                            .failures = NEW(struct failures, search->count)};
    thread_for_each(&climbs.task, search->count, search->threads);
    *peaks = (struct peaks){
        .all = climbs.peaks, .count = search->count, .best = climbs.peaks, .solves = climbs.solves};
    for (int i = 0; i < peaks->count; i++) {
        failures_add(&peaks->failures, &climbs.failures[i]);
        if (log_mass(&peaks->all[i], dimension) > log_mass(peaks->best, dimension))
            peaks->best = &peaks->all[i];
    }
    free(climbs.failures);
    if (peaks->best->height == -INFINITY)
        return explain_nothing_found(search, error);
    for (int i = 0; i < peaks->count; i++) {
        struct peak *peak = &peaks->all[i];
        const double behind = log_mass(peaks->best, dimension) - log_mass(peak, dimension);
        for (int k = 0; k < dimension && behind < 5; k++)
            peaks->several |= fabs(peak->z[k] - peaks->best->z[k]) >
                              4 * (marginal_sd(peak, k) + marginal_sd(peaks->best, k));
        if (behind > negligible)
            *peak = *peaks->best;
    }
    return true;
}

struct surrogate *peak_surrogate(const struct peak *peak, const struct target *target, double share,
                                 double evaluations, int threads)
{
    const struct model *model = target->model;
    if (target->exact || !model->run.surrogate)
        return NULL;
    double centre[LIMIT_UNKNOWNS], reach[LIMIT_UNKNOWNS];
    peak_to_point(model, peak->z, centre);
    for (int k = 0; k < model->unknown_count; k++)
        reach[k] = tile_sds * peak_sd(peak, model, k);
    const double bound = model_bound_at(model, centre);
    return surrogate_new(model,
                         &(struct surrogate_options){centre, reach, share * bound, evaluations,
                                                     threads, target->thrifty, target->cancel});
}
