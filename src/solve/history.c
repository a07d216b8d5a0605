#include "solve/history.h"

#include "base/memory.h"
#include "solve/exact.h"

#include <math.h>

struct history *history_new(const struct model *model, struct solver *solver,
                            const struct cancel *cancel)
{
    enum { SIZE = HISTORY_POSITIONS * HISTORY_TIMES };
    struct history *history = NEW(struct history, 1);
    history->model = model_retain(model);
    history->grid = observations_even(model->left, model->right, HISTORY_POSITIONS,
                                      model_end_time(model), HISTORY_TIMES);
    const struct solution solution =
        solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                     .cells = model->cells,
                                                     .skip_estimate = true,
                                                     .observations = &history->grid,
                                                     .cancel = cancel});
    history->u = doubles_clone(solution.predictions, SIZE);
    for (int i = 0; i < HISTORY_TIMES && solution.status != SOLVE_DONE; i++)
        if (history->grid.times[i] >= solution.failure.t)
            doubles_fill(history->u + i * HISTORY_POSITIONS, NAN, HISTORY_POSITIONS);
    if (!model_has_exact(model))
        return history;
    struct exact *exact = exact_new(model);
    history->exact = NEW(double, SIZE);
    for (int i = 0; i < HISTORY_TIMES; i++)
        exact_along(exact, &model->theta, history->grid.times[i], history->grid.x,
                    HISTORY_POSITIONS, history->exact + i * HISTORY_POSITIONS);
    exact_free(exact);
    return history;
}

void history_free(struct history *history)
{
    if (!history)
        return;
    observations_free(&history->grid);
    model_release(history->model);
    free(history->u);
    free(history->exact);
    free(history);
}
