#include "infer/predictive.h"

#include "base/memory.h"
#include "base/random.h"

#include <gsl/gsl_statistics_double.h>

enum { DRAWS = 60, NOISES = 20, SAMPLES = DRAWS * NOISES, MOST_CELLS = 512 };

/* Adds the curve of one draw, with noise, to each position's samples. All positions share the
 * noise, which keeps the band's edges smooth. */
static void add_samples(const struct model *model, const double *curve, double sigma,
                        const gsl_rng *rng, double *samples)
{
    for (int j = 0; j < NOISES; j += 2) {
        const double noise = sigma * noise_draw(&model->noise, rng);
        for (int i = 0; i < model->equation.field_count * PREDICTIVE_POINTS; i++) {
            samples[i * SAMPLES + j] = curve[i] + noise;
            samples[i * SAMPLES + j + 1] = curve[i] - noise;
        }
    }
}

static int collect(const struct run *run, const struct observations *design,
                   const struct cancel *cancel, double *samples)
{
    const struct model *model = run->model;
    struct solver *solver = solver_new(model);
    gsl_rng *rng = random_stream(model->run.seed, RANDOM_NOISE, 1);
    const int cells = run->cells > MOST_CELLS && run->worst_ratio <= 1
                          ? int_max(MOST_CELLS, run->cells / 8 * 2)
                          : run->cells;
    int count = 0;
    for (int i = 0; i < DRAWS; i++) {
        const struct theta theta =
            model_theta(model, run_draw(run, i % model->run.chains,
                                        model->run.burn_in + (int)((long)run->kept * i / DRAWS)));
        const struct solution solution =
            solver_solve(solver, &(struct solve_request){.theta = &theta,
                                                         .cells = cells,
                                                         .skip_estimate = true,
                                                         .thrifty = true,
                                                         .observations = design,
                                                         .cancel = cancel});
        if (solution.status != SOLVE_DONE)
            continue;
        add_samples(model, solution.predictions, theta.value[PARAMETER_SIGMA], rng,
                    samples + count);
        count += NOISES;
    }
    gsl_rng_free(rng);
    solver_free(solver);
    return count;
}

struct predictive *predictive_new(const struct run *run, const struct cancel *cancel)
{
    if (run->kept < DRAWS)
        return NULL;
    struct observations design =
        observations_even(run->model->left, run->model->right, PREDICTIVE_POINTS,
                          model_end_time(run->model), 1, run->model->equation.field_count);
    double *samples = NEW(double, (size_t)design.point_count *SAMPLES);
    const size_t count = (size_t)collect(run, &design, cancel, samples);
    struct predictive *band = count > SAMPLES / 2 ? NEW(struct predictive, 1) : NULL;
    for (int point = 0; band && point < design.point_count; point++) {
        const int field = point / PREDICTIVE_POINTS, i = point % PREDICTIVE_POINTS;
        double *own = samples + point * SAMPLES;
        band->x[i] = design.x[i];
        band->fields[field].low[i] = gsl_stats_select(own, 1, count, count / 20);
        band->fields[field].high[i] = gsl_stats_select(own, 1, count, count - 1 - count / 20);
    }
    free(samples);
    observations_free(&design);
    return band;
}
