#include "infer/data.h"

#include "base/memory.h"
#include "solve/exact.h"

#include <math.h>

enum { FIRST_CELLS = 64, AFFORDABLE_CELLS = 4096, RETRIES = 2 };

static struct solution solve_truth(const struct model *model, struct solver *solver,
                                   const struct cancel *cancel)
{
    const double sigma = model_sigma(model);
    struct solve_request request = {
        .theta = &model->theta, .cells = FIRST_CELLS, .thrifty = true, .cancel = cancel};
    for (int failures = 0;; request.cells *= 4) {
        const struct solution solution = solver_solve(solver, &request);
        const double wanted = request.cells < AFFORDABLE_CELLS ? sigma / 1000 : sigma / 30;
        failures += solution.status != SOLVE_DONE && solution.peclet <= 2;
        if (solution.estimate <= wanted || solution.status == SOLVE_CANCELLED ||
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
