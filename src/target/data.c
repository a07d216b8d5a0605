#include "target/data.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "solve/exact.h"

#include <math.h>

enum { FIRST_CELLS = 64, AFFORDABLE_CELLS = 4096, RETRIES = 2 };

/* Steps times cells and fields. At a sharp front the steps grow with the cells, and the solve after
 * one of this size takes seconds. */
static const double affordable_work = 1e6;

/* A root mean square would let a single datum be off by sqrt(m) times as much. */
static double worst_datum(const struct model *model, const struct solution *solution)
{
    return isfinite(solution->estimate)
               ? model_error_norm_by(model, RULE_PAPER, &model->theta, solution->counted)
               : solution->estimate;
}

static bool is_true_enough(const struct model *model, const struct solution *solution, int cells)
{
    const double work = (double)solution->steps * cells * model->equation.field_count;
    const bool dear =
        cells >= AFFORDABLE_CELLS || (!model->semilinear.applies && work > affordable_work);
    return worst_datum(model, solution) <= model_sigma(model) / (dear ? 30 : 1000);
}

static struct solution solve_truth(const struct model *model, struct solver *solver,
                                   const struct cancel *cancel)
{
    struct solve_request request = {
        .theta = &model->theta, .cells = FIRST_CELLS, .thrifty = true, .cancel = cancel};
    for (int failures = 0;; request.cells *= 4) {
        const struct solution solution = solver_solve(solver, &request);
        failures += solution.status != SOLVE_DONE && solution.peclet <= 2;
        if (is_true_enough(model, &solution, request.cells) || solution.status == SOLVE_CANCELLED ||
            failures > RETRIES || 4 * request.cells > LIMIT_CELLS)
            return solution;
    }
}

void data_add_noise(const struct model *model, const struct theta *theta, const double *scaled,
                    double *draws)
{
    const struct observations *observations = &model->observations;
    for (int i = 0; i < observations->count; i++)
        draws[i] = noise_unscaled(&model->noise, scaled[observations->point[i]] +
                                                     model_row_sigma(model, theta, i) * draws[i]);
}

/* NULL if the noise cannot be added. */
static double *synthesise(const struct model *model, const double *scaled, struct error *error)
{
    const struct observations *observations = &model->observations;
    for (int i = 0; model->noise.logarithmic && i < observations->point_count; i++)
        if (scaled[i] <= noise_scaled(&model->noise, 0)) {
            error_set(
                error,
                "there are no synthetic data: lognormal noise needs values above 0, and %s "
                "is not at t = %s; observe elsewhere, or use noise = gaussian",
                model->quantities[observations->quantity[i]].name,
                number_short(observations->times[observations_time_of(observations, i)]).text);
            return NULL;
        }
    double *values = doubles_clone(model->draws, observations->count);
    data_add_noise(model, &model->theta, scaled, values);
    return values;
}

double *data_values(const struct model *model, struct solver *solver, const struct cancel *cancel,
                    struct error *error)
{
    if (model->observations.values)
        return doubles_clone(model->observations.values, model->observations.count);
    if (model_has_exact(model)) {
        struct exact *exact = exact_new(model);
        double *values = synthesise(model, exact_predict_scaled(exact, &model->theta), error);
        exact_free(exact);
        if (!values || isfinite(doubles_norm(values, model->observations.count)))
            return values;
        free(values);
    }
    const struct solution solution = solve_truth(model, solver, cancel);
    if (solution.status == SOLVE_DONE)
        return synthesise(model, solution.scaled, error);
    struct text reason = {0};
    solution_explain(&reason, model, &solution);
    error_set(error, "there are no synthetic data: %s", text_string(&reason));
    text_free(&reason);
    return NULL;
}
