#include "solve/history.h"

#include "base/memory.h"
#include "solve/exact.h"

#include <math.h>

struct history *history_new(const struct model *model, struct solver *solver,
                            const struct cancel *cancel)
{
    const int fields = model->equation.field_count,
              size = HISTORY_POSITIONS * HISTORY_TIMES * fields;
    struct history *history = NEW(struct history, 1);
    history->model = model_retain(model);
    history->grid = observations_even(model->left, model->right, HISTORY_POSITIONS,
                                      model_end_time(model), HISTORY_TIMES, fields);
    const struct solution solution =
        solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                     .cells = model->cells,
                                                     .skip_estimate = true,
                                                     .observations = &history->grid,
                                                     .cancel = cancel});
    history->u = doubles_clone(solution.predictions, size);
    for (int i = 0; i < HISTORY_TIMES && solution.status != SOLVE_DONE; i++)
        if (history->grid.times[i] >= solution.failure.t)
            doubles_fill(history->u + history->grid.first[i], NAN, HISTORY_POSITIONS * fields);
    if (!model_has_exact(model))
        return history;
    struct exact *exact = exact_new(model);
    history->exact = NEW(double, size);
    for (int i = 0; i < HISTORY_TIMES; i++)
        for (int k = 0; k < fields; k++)
            exact_along(exact, &model->theta, k, history->grid.times[i], history->grid.x,
                        HISTORY_POSITIONS, history->exact + history_index(history, i, k, 0));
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
