#include "support.h"

#include <gsl/gsl_randist.h>

static double *autoregressive(int chains, int length, double rho)
{
    gsl_rng *rng = random_stream(1, RANDOM_CHAIN, 0);
    double *draws = NEW(double, chains *length);
    for (int i = 0; i < chains * length; i++)
        draws[i] = i % length ? rho * draws[i - 1] + gsl_ran_gaussian(rng, sqrt(1 - rho * rho))
                              : gsl_ran_ugaussian(rng);
    gsl_rng_free(rng);
    return draws;
}

TEST(ess_matches_the_closed_form_for_ar1)
{
    static const double rhos[] = {-0.3, 0, 0.5, 0.9, 0.97};
    for (int i = 0; i < COUNT_OF(rhos); i++) {
        double *draws = autoregressive(4, 100000, rhos[i]);
        const struct summary summary = summarise(draws, 4, 100000, 2);
        const double time = (1 + rhos[i]) / (1 - rhos[i]);
        assert_near(summary.ess_bulk * time / 400000, 1, 0.1);
        assert_near(summary.autocorrelation_time / time, 1, 0.1);
        assert_near(summary.mcse / sqrt(time / 400000), 1, 0.1);
        assert_near(summary.rhat, 1, 0.002);
        free(draws);
    }
}

TEST(rhat_flags_location_scale_and_drift)
{
    for (int fault = 0; fault < 3; fault++) {
        double *draws = autoregressive(4, 2000, 0.3);
        for (int i = 0; i < 8000; i++) {
            const double faults[] = {draws[i] + (i < 2000), draws[i] * (i < 2000 ? 3 : 1),
                                     draws[i] + i % 2000 / 1000.0};
            draws[i] = faults[fault];
        }
        assert_true(summarise(draws, 4, 2000, 1).rhat > 1.05);
        free(draws);
    }
}

TEST(constant_stuck_and_short_chains_get_no_good_figures)
{
    double draws[400];
    doubles_fill(draws, 0.1, 400);
    struct summary summary = summarise(draws, 4, 100, 1);
    assert_true(isnan(summary.rhat) && isnan(summary.ess_bulk) && summary.q50 == 0.1);
    doubles_fill(draws, 0.3, 100);
    summary = summarise(draws, 4, 100, 1);
    assert_false(summary.rhat < 1.01 || summary.ess_bulk > 20);
    summary = summarise((double[]){1, 2, 3}, 1, 3, 1);
    assert_true(isnan(summary.rhat) && isnan(summary.ess_bulk) && summary.mean == 2);
}

/* Three chains of odd length, with ties. The values are those of R's posterior package, 1.4.0. */
TEST(a_small_case_matches_the_posterior_package)
{
    double draws[3 * 101];
    for (int chain = 0; chain < 3; chain++) {
        double value = 0;
        for (int i = 0; i <= 100; i++) {
            if (i % 3 != 2)
                value =
                    0.6 * value + (i * i * 37 + chain * 101 + i * 11) % 97 / 97.0 + 0.05 * chain;
            draws[chain * 101 + i] = value;
        }
    }
    const struct summary s = summarise(draws, 3, 101, 1);
    const double found[] = {s.mean, s.sd,       s.q05,      s.q50, s.q95,
                            s.mcse, s.ess_bulk, s.ess_tail, s.rhat};
    static const double expected[] = {1.2920884139,  0.3597360661,   0.6962122577,
                                      1.3097816762,  1.8548142415,   0.0409428230,
                                      77.6797765589, 126.3132640413, 1.0530798542};
    for (int i = 0; i < COUNT_OF(expected); i++)
        assert_near(found[i], expected[i], 1e-8 * expected[i]);
}

RUN_TESTS(T(ess_matches_the_closed_form_for_ar1), T(rhat_flags_location_scale_and_drift),
          T(constant_stuck_and_short_chains_get_no_good_figures),
          T(a_small_case_matches_the_posterior_package))
