/* Simulation-based calibration (Talts et al., 2018): if the unknown is drawn from its prior and the
 * data from the model, its rank among the posterior draws is uniform. */
#include "../unit/support.h"

#include <gsl/gsl_cdf.h>

enum { DATASETS = 200, THINNED = 99, BINS = 10 };

TEST(ranks_are_uniform_for_fisher)
{
    struct model *base = model_of("fisher", "\n");
    gsl_rng *rng = random_stream(1, RANDOM_DATASET, 0);
    int counts[BINS] = {0};
    for (int n = 0; n < DATASETS; n++) {
        const double truth = prior_draw(&model_unknown(base, 0)->prior, rng);
        struct run *run = run_of(
            model_of("fisher", "r = %.17g\ndraws = none\nseed = %d\nchains = 1\niterations = 20000",
                     truth, n));
        assert_true(run->status == RUN_COMPLETE && run->worst_ratio <= 1);
        int rank = 0;
        for (int i = 0; i < THINNED; i++)
            rank += *run_draw(run, 0, run->model->run.burn_in + i * run->kept / THINNED) < truth;
        counts[rank * BINS / (THINNED + 1)]++;
        run_free(run);
    }
    const double expected = (double)DATASETS / BINS;
    double chi_squared = 0;
    for (int bin = 0; bin < BINS; bin++) {
        chi_squared += pow(counts[bin] - expected, 2) / expected;
        print_message("%d ", counts[bin]);
    }
    const double p = gsl_cdf_chisq_Q(chi_squared, BINS - 1);
    print_message("ranks by tenth: chi-squared %.1f, p = %.2f\n", chi_squared, p);
    assert_true(p > 0.01);
    gsl_rng_free(rng);
    model_release(base);
}

RUN_TESTS(T(ranks_are_uniform_for_fisher))
