/* Simulation-based calibration (Talts et al., 2018): if the unknowns are drawn from their priors
 * and the data from the model, the rank of each among the posterior draws is uniform. */
#include "../unit/support.h"

#include <gsl/gsl_cdf.h>

enum { DATASETS = 200, THINNED = 99, BINS = 10 };

static void count_ranks(const char *name, const char *statements, const struct model *base, int n,
                        int counts[][BINS])
{
    gsl_rng *rng = random_stream(1, RANDOM_DATASET, n);
    struct text values = {0};
    double truth[LIMIT_UNKNOWNS];
    for (int k = 0; k < base->unknown_count; k++) {
        truth[k] = prior_draw(&model_unknown(base, k)->prior, rng);
        text_format(&values, "%s = %.17g\n", model_unknown(base, k)->name, truth[k]);
    }
    struct run *run = run_of(model_of(name, "%s%sseed = %d\nchains = 1\niterations = 20000",
                                      statements, values.data, n));
    assert_true(run->status == RUN_COMPLETE && run->worst_ratio <= 1);
    for (int k = 0; k < base->unknown_count; k++) {
        int rank = 0;
        for (int i = 0; i < THINNED; i++)
            rank +=
                run_draw(run, 0, run->model->run.burn_in + i * run->kept / THINNED)[k] < truth[k];
        counts[k][rank * BINS / (THINNED + 1)]++;
    }
    run_free(run);
    text_free(&values);
    gsl_rng_free(rng);
}

/* A right sampler fails this once in a hundred times, however many unknowns it has. */
static void calibrate(const char *name, const char *statements)
{
    struct model *base = model_of(name, "%s", statements);
    int counts[LIMIT_UNKNOWNS][BINS] = {0};
    for (int n = 0; n < DATASETS; n++)
        count_ranks(name, statements, base, n, counts);
    for (int k = 0; k < base->unknown_count; k++) {
        const double expected = (double)DATASETS / BINS;
        double chi_squared = 0;
        for (int bin = 0; bin < BINS; bin++) {
            chi_squared += pow(counts[k][bin] - expected, 2) / expected;
            print_message("%d ", counts[k][bin]);
        }
        const double p = gsl_cdf_chisq_Q(chi_squared, BINS - 1);
        print_message("ranks of %s by tenth: p = %.2f\n", model_unknown(base, k)->name, p);
        assert_true(p > 0.01 / base->unknown_count);
    }
    model_release(base);
}

TEST(ranks_are_uniform_for_fisher)
{
    calibrate("fisher", "draws = none\n");
}

TEST(and_for_six_unknowns_of_a_front)
{
    calibrate(NULL, "u_t = D*u_xx - k*u*u_x\nexact = c - A*tanh(k*A*(x - p - k*c*t)/(2*D))\n"
                    "D ~ lognormal(-2.3, 0.2)\nA ~ gamma(36, 60)\nc ~ normal(0.5, 0.1)\n"
                    "p ~ uniform(0.25, 0.55)\nk ~ normal(1, 0.1)\nsigma ~ loguniform(0.02, 0.08)\n"
                    "time = 0.1, 0.3, 0.5\nrule = sharp\n");
}

RUN_TESTS(T(ranks_are_uniform_for_fisher), T(and_for_six_unknowns_of_a_front))
