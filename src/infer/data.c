#include "infer/data.h"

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
    if (model->rule == RULE_PAPER || !isfinite(solution->estimate))
        return solution->estimate;
    return fmax(solution->estimate,
                doubles_norm(solution->estimates, model->observations.point_count));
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

static double *add_noise(const struct model *model, const double *truth)
{
    const struct observations *observations = &model->observations;
    double *values = NEW(double, observations->count);
    for (int i = 0; i < observations->count; i++)
        values[i] = truth[observations->point[i]] + model_sigma(model) * model->draws[i];
    return values;
}

double *data_values(const struct model *model, struct solver *solver, const struct cancel *cancel,
                    struct error *error)
{
    if (model->observations.values)
        return doubles_clone(model->observations.values, model->observations.count);
    if (model_has_exact(model)) {
        struct exact *exact = exact_new(model);
        double *values = add_noise(model, exact_predict(exact, &model->theta));
        exact_free(exact);
        if (isfinite(doubles_norm(values, model->observations.count)))
            return values;
        free(values);
    }
    const struct solution solution = solve_truth(model, solver, cancel);
    if (solution.status == SOLVE_DONE)
        return add_noise(model, solution.predictions);
    struct text reason = {0};
    solution_explain(&reason, model, &solution);
    error_set(error, "there are no synthetic data: %s", text_string(&reason));
    text_free(&reason);
    return NULL;
}
