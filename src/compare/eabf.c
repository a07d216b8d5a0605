#include "compare/eabf.h"

#include "base/memory.h"
#include "base/random.h"
#include "target/data.h"
#include "target/posterior.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

struct simulation {
    struct task task;
    const struct model *model;
    const struct cancel *cancel;
    struct progress *progress;
    double *abf, *bound; /* NaN for a data set that failed */
};

/* Draws the unknowns from their priors, and data from the reference solution. False if it fails. */
static bool simulate(const struct simulation *simulation, int index, struct theta *truth,
                     double *data)
{
    const struct model *model = simulation->model;
    const struct target target = {.model = model,
                                  .data = data,
                                  .exact = model->exact == EXACT_FITS,
                                  .cancel = simulation->cancel};
    gsl_rng *rng = random_stream(model->run.seed, RANDOM_DATASET, index);
    double point[LIMIT_UNKNOWNS];
    for (int k = 0; k < model->unknown_count; k++)
        point[k] = prior_draw(&model_unknown(model, k)->prior, rng);
    *truth = model_theta(model, point);
    struct evaluator evaluator;
    evaluator_init(&evaluator, &target);
    const bool solved =
        isfinite(evaluate_quickly(&evaluator, point, study_finer_cells(model->cells)));
    for (int i = 0; solved && i < model->observations.count; i++)
        data[i] = noise_draw(&model->noise, rng);
    if (solved)
        data_add_noise(model, truth, evaluator.predictions, data);
    evaluator_free(&evaluator);
    gsl_rng_free(rng);
    return solved;
}

static void run_dataset(struct task *task, int index)
{
    struct simulation *simulation = (struct simulation *)task;
    double *data = NEW(double, simulation->model->observations.count);
    struct theta truth;
    struct error ignored;
    struct comparison *comparison = NULL;
    if (!cancel_requested(simulation->cancel) && simulate(simulation, index, &truth, data))
        comparison = comparison_new(&(struct comparison_request){.model = simulation->model,
                                                                 .data = data,
                                                                 .guess = &truth,
                                                                 .brief = true,
                                                                 .cancel = simulation->cancel},
                                    &ignored);
    simulation->abf[index] = comparison ? comparison->abf : NAN;
    simulation->bound[index] = comparison ? comparison->eabf_bound : NAN;
    comparison_free(comparison);
    free(data);
    progress_step(simulation->progress);
}

struct eabf eabf_measure(const struct model *model, const struct cancel *cancel,
                         struct progress *progress)
{
    const int wanted = model->run.datasets;
    struct simulation simulation = {
        {run_dataset}, model, cancel, progress, NEW(double, wanted), NEW(double, wanted)};
    progress_begin(progress, "Comparing on data sets from the prior", wanted);
    thread_for_each(&simulation.task, wanted, thread_cores());
    struct eabf eabf = {NAN, NAN, 0, 0};
    for (int i = 0; i < wanted; i++)
        if (!isnan(simulation.abf[i])) {
            simulation.abf[eabf.datasets++] = simulation.abf[i];
            eabf.bound += simulation.bound[i];
        }
    eabf.bound /= eabf.datasets;
    if (eabf.datasets > 0)
        eabf.mean = gsl_stats_mean(simulation.abf, 1, (size_t)eabf.datasets);
    if (eabf.datasets > 1)
        eabf.standard_error =
            gsl_stats_sd(simulation.abf, 1, (size_t)eabf.datasets) / sqrt(eabf.datasets);
    free(simulation.abf);
    free(simulation.bound);
    return eabf;
}
