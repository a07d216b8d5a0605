#include "measure.h"

#include "base/memory.h"
#include "solve/study.h"

#include <stdio.h>

void row(char *work, double value, const char *unit, enum goal goal, double target)
{
    const bool met = goal == AT_LEAST ? value >= target : value <= target;
    printf("%-58s %8.2f %-8s %s %-6g %s\n", work, value, unit,
           goal == AT_LEAST ? ">=" : "<=", target, met ? "met" : "MISSED");
    fflush(stdout);
    free(work);
}

struct timing time_model(struct model *model, int cells)
{
    struct solver *solver = solver_new(model);
    struct study *study =
        study_new(model, solver, (struct study_request){.cells = cells, .finer = true});
    struct timing timing = {.error = study->error, .steps = (double)study->solution.steps};
    BEST_TIME(timing.alone, solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                                         .cells = cells,
                                                                         .skip_estimate = true}));
    BEST_TIME(
        timing.with_estimate,
        solver_solve(solver, &(struct solve_request){.theta = &model->theta, .cells = cells}));
    study_free(study);
    solver_free(solver);
    model_release(model);
    return timing;
}
