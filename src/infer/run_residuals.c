/* The residuals that a run is judged by. Declared in infer/run.h. */
#include "base/memory.h"
#include "infer/run.h"
#include "problem/bound.h"

#include <math.h>

/* Slopes take memory for each row and unknown, and among more rows one cannot drag the fit far. */
enum { MOST_ROWS_WITH_SLOPES = 10000 };

struct draw {
    double point[LIMIT_UNKNOWNS];
    int cells;
};

/* With the posterior median of each unknown sigma. */
static struct draw best_draw(const struct run *run)
{
    const struct run_options *options = &run->model->run;
    int chain = 0, best = options->burn_in;
    for (int i = 0; i < options->chains; i++)
        for (int at = options->burn_in; at < options->burn_in + run->kept; at++)
            if (run->chains[i].log_density[at] > run->chains[chain].log_density[best]) {
                chain = i;
                best = at;
            }
    struct draw draw = {.cells = run->chains[chain].cells[best]};
    doubles_copy(draw.point, run_draw(run, chain, best), run->model->unknown_count);
    for (int k = run->model->solved_count; k < run->model->unknown_count; k++)
        if (isfinite(run->summaries[k].q50))
            draw.point[k] = run->summaries[k].q50;
    return draw;
}

/* By a short step towards the far side of each posterior, which cannot leave the prior. */
static void find_slopes(const struct run *run, struct evaluator *evaluator, struct draw best,
                        struct residuals *residuals)
{
    const int count = run->model->observations.count, solved = run->model->solved_count;
    residuals->slopes = NEW(double, (count * solved));
    for (int k = 0; k < solved; k++) {
        const struct summary *summary = &run->summaries[k];
        double point[LIMIT_UNKNOWNS];
        doubles_copy(point, best.point, LIMIT_UNKNOWNS);
        point[k] += ((point[k] < summary->q50 ? summary->q95 : summary->q05) - point[k]) / 10;
        if (evaluate_directly(evaluator, point, best.cells, -INFINITY).outcome != OUTCOME_VALUE)
            continue;
        double *slope = residuals->slopes + count * residuals->slope_count++;
        for (int i = 0; i < count; i++)
            slope[i] = evaluator->residuals[i] - residuals->values[i];
    }
}

struct residuals run_residuals(const struct run *run, const struct cancel *cancel,
                               struct theta *theta)
{
    const struct model *model = run->model;

    struct residuals residuals = {.model = model};
    if (run->kept == 0 || cancel_requested(cancel))
        return residuals;
    const struct target target = {.model = model,
                                  .data = run->data,
                                  .exact = model->run.forward == FORWARD_EXACT,
                                  .cancel = cancel};
    const struct draw best = best_draw(run);
    const bool infers_sigma = model->solved_count < model->unknown_count;
    *theta = model_theta(model, best.point);
    residuals.sigma = model_first_sigma(model, theta);
    struct evaluator evaluator;
    evaluator_init(&evaluator, &target);
    if (evaluate_directly(&evaluator, best.point, best.cells, -INFINITY).outcome == OUTCOME_VALUE) {
        residuals.values = doubles_clone(evaluator.residuals, model->observations.count);
        if (infers_sigma && model->observations.count <= MOST_ROWS_WITH_SLOPES)
            find_slopes(run, &evaluator, best, &residuals);
    }
    evaluator_free(&evaluator);
    return residuals;
}
