#include "target/posterior.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "solve/exact.h"
#include "target/leeway.h"

#include <math.h>

enum { FEWEST_SCREENING_CELLS = 32 };
/* A screen that settles half of all proposals is dropped after so many about once in 100. */
enum { SCREEN_TRIAL = 12 };

/* A point under evaluation. */
struct query {
    struct theta theta;
    double floor;
    double log_prior;
    double log_rest; /* the prior, and what the likelihood of the weighed residuals lacks */
};

void evaluator_init(struct evaluator *evaluator, const struct target *target)
{
    const struct model *model = target->model;
    *evaluator = (struct evaluator){.target = target,
                                    .solver = target->exact ? NULL : solver_new(model),
                                    .exact = target->exact ? exact_new(model) : NULL,
                                    .interpolated = NEW(double, model->observations.point_count),
                                    .residuals = NEW(double, model->observations.count),
                                    .data = NEW(double, model->observations.count)};
    for (int i = 0; i < model->observations.count; i++) {
        evaluator->data[i] = noise_scaled(&model->noise, target->data[i]);
        evaluator->log_jacobian -= model->noise.logarithmic ? evaluator->data[i] : 0;
    }
    evaluator_forget(evaluator);
}

void evaluator_forget(struct evaluator *evaluator)
{
    evaluator->solves = 0;
    for (int tile = 0; tile < TILE_COUNT; tile++)
        evaluator->visited[tile] = tile == TILE_HOME;
}

void evaluator_free(struct evaluator *evaluator)
{
    solver_free(evaluator->solver);
    exact_free(evaluator->exact);
    free(evaluator->interpolated);
    free(evaluator->residuals);
    free(evaluator->data);
}

static void query_init(struct query *query, const struct evaluator *evaluator, const double *point,
                       double floor)
{
    const struct model *model = evaluator->target->model;
    query->theta = model_theta(model, point);
    query->floor = floor;
    query->log_prior = 0;
    for (int k = 0; k < model->unknown_count; k++)
        query->log_prior += prior_log_density(&model_unknown(model, k)->prior, point[k]);
    query->log_rest = query->log_prior + evaluator->log_jacobian;
    if (query->log_rest > -INFINITY)
        query->log_rest += model_log_weights(model, &query->theta);
}

static struct evaluation no_value(enum outcome outcome)
{
    return (struct evaluation){outcome, -INFINITY, NAN, NAN, false};
}

/* The highest density that an error of `slack` in the predictions could hide. */
static double density(const struct evaluator *evaluator, const struct query *query, double slack)
{
    const struct model *model = evaluator->target->model;
    double highest = leeway_log_likelihood(model, model_first_sigma(model, &query->theta),
                                           evaluator->residuals, slack);
    if (slack > 0 && model->noise.logarithmic && evaluator->predictions == evaluator->last.scaled)
        highest = fmin(highest,
                       leeway_by_points(model, &query->theta, evaluator->data, &evaluator->last));
    return query->log_rest + highest;
}

static struct evaluation judge(struct evaluator *evaluator, const struct query *query,
                               const double *predictions, double estimate)
{
    const struct target *target = evaluator->target;
    const struct observations *observations = &target->model->observations;
    for (int i = 0; i < observations->count; i++)
        evaluator->residuals[i] = evaluator->data[i] - predictions[observations->point[i]];
    model_weigh(target->model, &query->theta, evaluator->residuals);
    evaluator->predictions = predictions;
    struct evaluation result = {OUTCOME_VALUE, density(evaluator, query, 0), estimate,
                                model_bound(target->model, &query->theta), false};
    if (isnan(result.log_density))
        return no_value(OUTCOME_FAILED);
    if (estimate > result.bound && result.log_density < query->floor &&
        density(evaluator, query, estimate) < query->floor)
        result.outcome = OUTCOME_HOPELESS;
    return result;
}

static struct evaluation solve(struct evaluator *evaluator, const struct query *query, int cells,
                               bool skip_estimate)
{
    const struct target *target = evaluator->target;
    if (target->exact)
        return judge(evaluator, query, exact_predict_scaled(evaluator->exact, &query->theta), 0);
    evaluator->solves++;
    evaluator->last = solver_solve(
        evaluator->solver, &(struct solve_request){.theta = &query->theta,
                                                   .cells = cells,
                                                   .skip_estimate = skip_estimate,
                                                   .thrifty = target->thrifty || skip_estimate,
                                                   .cancel = target->cancel});
    if (evaluator->last.status != SOLVE_DONE)
        return no_value(evaluator->last.status == SOLVE_CANCELLED ? OUTCOME_CANCELLED
                                                                  : OUTCOME_FAILED);
    return judge(evaluator, query, evaluator->last.scaled, evaluator->last.estimate);
}

/* OUTCOME_VALUE unless the prior alone settles it. */
static enum outcome settle_by_prior(const struct model *model, const struct query *query)
{
    if (query->log_rest == -INFINITY)
        return OUTCOME_OUTSIDE;
    const double perfect_fit = model->observations.count *
                               log(model->noise.peak / model_first_sigma(model, &query->theta));
    return query->log_rest + perfect_fit < query->floor ? OUTCOME_HOPELESS : OUTCOME_VALUE;
}

struct evaluation evaluate_directly(struct evaluator *evaluator, const double *point, int cells,
                                    double floor)
{
    struct query query;
    query_init(&query, evaluator, point, floor);
    const enum outcome outcome = settle_by_prior(evaluator->target->model, &query);
    return outcome == OUTCOME_VALUE ? solve(evaluator, &query, cells, false) : no_value(outcome);
}

double evaluate_quickly(struct evaluator *evaluator, const double *point, int cells)
{
    struct query query;
    query_init(&query, evaluator, point, -INFINITY);
    return query.log_rest == -INFINITY ? -INFINITY
                                       : solve(evaluator, &query, cells, true).log_density;
}

double evaluate_again(struct evaluator *evaluator, const double *point)
{
    struct query query;
    query_init(&query, evaluator, point, -INFINITY);
    return query.log_rest == -INFINITY
               ? -INFINITY
               : judge(evaluator, &query, evaluator->predictions, NAN).log_density;
}

/* A screen costs at least a quarter of the next solve, so it must settle as many proposals. */
static bool pays(const struct screen *screen)
{
    return screen->tried < SCREEN_TRIAL || 4 * screen->rejected >= screen->tried;
}

/* Far-flung proposals are rejected on a coarse mesh, by that mesh's own estimate. Half the cells
 * serve only where a quarter have proved too few. */
static bool hopeless_when_coarse(struct evaluator *evaluator, const struct query *query, int cells)
{
    static const int divisors[SCREEN_COUNT] = {64, 16, 4, 2};
    struct screen *screens = evaluator->screens;
    for (int i = 0; i < SCREEN_COUNT && query->floor > -INFINITY; i++) {
        const int coarse = cells / divisors[i] / 2 * 2;
        if (screens[i].cells != coarse)
            screens[i] = (struct screen){.cells = coarse};
        if (coarse < FEWEST_SCREENING_CELLS || !pays(&screens[i]) ||
            (i == SCREEN_COUNT - 1 && pays(&screens[i - 1])))
            continue;
        const struct evaluation rough = solve(evaluator, query, coarse, false);
        if (rough.outcome == OUTCOME_VALUE && rough.log_density >= query->floor)
            return false;
        screens[i].tried++;
        if (rough.outcome == OUTCOME_HOPELESS ||
            (rough.outcome == OUTCOME_VALUE &&
             density(evaluator, query, rough.estimate) < query->floor)) {
            screens[i].rejected++;
            return true;
        }
    }
    return false;
}

/* A small sigma has a small bound, and refining would not shrink the interpolation's error. */
static bool is_usable(struct surrogate_answer answer, double bound)
{
    return answer.given && answer.error <= fmax(bound, answer.estimate) / 4;
}

/* Without the rows. A point that misses the bound needs them, to tell whether it is hopeless. */
static bool interpolate_briefly(const struct evaluator *evaluator, const struct query *query,
                                int tile, const double *point, int cells, struct evaluation *result)
{
    const struct target *target = evaluator->target;
    double log_likelihood = 0;
    const struct surrogate_answer answer =
        surrogate_log_likelihood(target->surrogate, tile, cells, point, &log_likelihood);
    const double bound = answer.given ? model_bound(target->model, &query->theta) : 0;
    if (!is_usable(answer, bound) || answer.estimate > bound)
        return false;
    *result = (struct evaluation){OUTCOME_VALUE,
                                  query->log_prior + evaluator->log_jacobian + log_likelihood,
                                  answer.estimate, bound, true};
    return true;
}

static bool interpolate(struct evaluator *evaluator, const struct query *query, int tile,
                        const double *point, int cells, struct evaluation *result)
{
    const struct target *target = evaluator->target;
    if (evaluator->brief && interpolate_briefly(evaluator, query, tile, point, cells, result))
        return true;
    const struct surrogate_answer answer =
        surrogate_predict(target->surrogate, tile, cells, point, evaluator->interpolated);
    if (!is_usable(answer, model_bound(target->model, &query->theta)))
        return false;
    *result = judge(evaluator, query, evaluator->interpolated, answer.estimate);
    result->interpolated = true;
    return true;
}

struct evaluation evaluate(struct evaluator *evaluator, const double *point, int cells,
                           double floor)
{
    const struct target *target = evaluator->target;
    if (!target->surrogate)
        return evaluate_directly(evaluator, point, cells, floor);
    struct query query;
    query_init(&query, evaluator, point, floor);
    const enum outcome outcome = settle_by_prior(target->model, &query);
    if (outcome != OUTCOME_VALUE)
        return no_value(outcome);
    const int tile = surrogate_tile(target->surrogate, point);
    const bool known = tile != TILE_NONE && evaluator->visited[tile];
    struct evaluation result;
    if (known && interpolate(evaluator, &query, tile, point, cells, &result))
        return result;
    if (hopeless_when_coarse(evaluator, &query, cells))
        return no_value(OUTCOME_HOPELESS);
    result = solve(evaluator, &query, cells, false);
    if (known || tile == TILE_NONE || result.outcome != OUTCOME_VALUE)
        return result;
    /* A new tile is worth building only once a point in it has a chance. */
    if (density(evaluator, &query, real_max(result.bound, result.estimate)) < floor) {
        result.outcome = OUTCOME_HOPELESS;
        return result;
    }
    evaluator->visited[tile] = true;
    interpolate(evaluator, &query, tile, point, cells, &result);
    return result;
}

struct spot_check evaluator_spot_check(struct evaluator *evaluator, const double *point, int cells)
{
    const struct target *target = evaluator->target;
    const int tile = surrogate_tile(target->surrogate, point);
    const struct surrogate_answer answer =
        surrogate_predict(target->surrogate, tile, cells, point, evaluator->interpolated);
    const struct evaluation direct = evaluate_directly(evaluator, point, cells, -INFINITY);
    if (direct.outcome == OUTCOME_CANCELLED)
        return (struct spot_check){true, 0};
    const struct theta theta = model_theta(target->model, point);
    const double gap =
        direct.outcome == OUTCOME_VALUE
            ? model_distance(target->model, &theta, evaluator->interpolated, evaluator->predictions)
            : INFINITY;
    /* Step-size choices jitter a solve by a small part of its own error. */
    const bool near = gap <= answer.error + 0.05 * answer.estimate;
    const bool understated = direct.estimate > 1.25 * fmax(answer.estimate, direct.bound);
    return (struct spot_check){near && !understated, near ? direct.estimate : gap};
}
