#include "infer/predictive.h"

#include "base/memory.h"
#include "base/random.h"
#include "problem/bound.h"

#include <gsl/gsl_statistics_double.h>

enum { DRAWS = 60, NOISES = 20, SAMPLES = DRAWS * NOISES, MOST_CELLS = 512 };

/* The solves of the chosen draws. All points share the noises, so the band's edges are smooth. */
struct ensemble {
    int count;
    struct theta thetas[DRAWS];
    double *predictions[DRAWS];
    double noises[SAMPLES];
};

static void solve_draws(const struct run *run, const struct observations *design,
                        const struct cancel *cancel, struct ensemble *ensemble)
{
    const struct model *model = run->model;
    struct solver *solver = solver_new(model);
    const int cells = run->cells > MOST_CELLS && run->worst_ratio <= 1
                          ? int_max(MOST_CELLS, run->cells / 8 * 2)
                          : run->cells;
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
        ensemble->thetas[ensemble->count] = theta;
        ensemble->predictions[ensemble->count++] =
            doubles_clone(solution.predictions, design->point_count);
    }
    solver_free(solver);
}

static void draw_noises(const struct model *model, struct ensemble *ensemble)
{
    gsl_rng *rng = random_stream(model->run.seed, RANDOM_NOISE, 1);
    for (int j = 0; j < SAMPLES; j += 2) {
        ensemble->noises[j] = noise_draw(&model->noise, rng);
        ensemble->noises[j + 1] = -ensemble->noises[j];
    }
    gsl_rng_free(rng);
}

/* A new measurement is taken to be as precise as the quantity's median row. */
static double usual_spread(const struct model *model, int quantity)
{
    const struct observations *observations = &model->observations;
    double *spreads = NEW(double, observations->count);
    size_t count = 0;
    for (int i = 0; observations->spreads && i < observations->count; i++)
        if (observations->quantity[observations->point[i]] == quantity)
            spreads[count++] = observations->spreads[i];
    const double usual = count ? gsl_stats_median(spreads, 1, count) : 1;
    free(spreads);
    return usual;
}

/* What is not observed has no noise. */
static double sigma_at(const struct model *model, const struct theta *theta, int quantity)
{
    return model->quantities[quantity].count ? model_quantity_sigma(model, theta, quantity) : 0;
}

static void fill_band(struct predictive *band, const struct curve *curve, const struct model *model,
                      const struct ensemble *ensemble)
{
    const double spread = usual_spread(model, curve->quantity);
    const size_t count = (size_t)ensemble->count * NOISES;
    double samples[SAMPLES];
    for (int entry = curve->first; entry < curve->first + curve->count; entry++) {
        for (int i = 0; i < ensemble->count; i++) {
            const double centre = noise_scaled(
                &model->noise, ensemble->predictions[i][band->curves.design.point[entry]]);
            const double sigma = spread * sigma_at(model, &ensemble->thetas[i], curve->quantity);
            for (int j = i * NOISES; j < (i + 1) * NOISES; j++)
                samples[j] = centre + sigma * ensemble->noises[j];
        }
        band->low[entry] =
            noise_unscaled(&model->noise, gsl_stats_select(samples, 1, count, count / 20));
        band->high[entry] = noise_unscaled(
            &model->noise, gsl_stats_select(samples, 1, count, count - 1 - count / 20));
    }
}

static double last_time_of(const struct model *model, int quantity)
{
    const struct observations *observations = &model->observations;
    for (int i = observations->point_count - 1; i >= 0; i--)
        if (observations->quantity[i] == quantity)
            return observations->times[observations_time_of(observations, i)];
    return model_end_time(model);
}

static struct curves choose_curves(const struct model *model)
{
    struct curves curves = {0};
    for (int q = 0; q < model->quantity_count; q++)
        if (model->quantities[q].sensor_count)
            curves_add_traces(&curves, model, q);
        else if (model->quantities[q].count || !model_is_measure(model, q))
            curves_add_profile(&curves, model, q, last_time_of(model, q));
    curves_close(&curves);
    return curves;
}

struct predictive *predictive_new(const struct run *run, const struct cancel *cancel)
{
    if (run->kept < DRAWS)
        return NULL;
    struct predictive *band = NEW(struct predictive, 1);
    struct ensemble *ensemble = NEW(struct ensemble, 1);
    band->curves = choose_curves(run->model);
    band->low = NEW(double, band->curves.design.count);
    band->high = NEW(double, band->curves.design.count);
    solve_draws(run, &band->curves.design, cancel, ensemble);
    draw_noises(run->model, ensemble);
    const bool enough = ensemble->count > DRAWS / 2;
    for (int i = 0; enough && i < band->curves.count; i++)
        fill_band(band, &band->curves.items[i], run->model, ensemble);
    for (int i = 0; i < ensemble->count; i++)
        free(ensemble->predictions[i]);
    free(ensemble);
    if (enough)
        return band;
    predictive_free(band);
    return NULL;
}

void predictive_free(struct predictive *band)
{
    if (!band)
        return;
    curves_free(&band->curves);
    free(band->low);
    free(band->high);
    free(band);
}
