#include "false_alarms.h"

#include "check/residuals.h"

#include <gsl/gsl_randist.h>

#define HEAT "u_t = D*u_xx\ninitial = sin(pi*x)\nD ~ lognormal(0, 0.5)\n" ZERO_ENDS
#define ANY_SIGMA "sigma ~ loguniform(1e-4, 1e5)\n"

static const char *const laws[] = {"gaussian", "logistic", "student(4)"};

/* Without positions, the rows are scattered in x and t. */
struct design {
    int positions, times, replicates;
};

static struct model *model_for(struct design design, const char *law, bool infers_sigma)
{
    struct text rows = {0};
    text_add(&rows, "x,t,u\n");
    const int positions = int_max(1, design.positions);
    for (int i = 0; i < positions * design.times * design.replicates; i++) {
        const int point = i / design.replicates, time = point / positions;
        text_format(&rows, "%.9f,%.9f,%.3f\n",
                    design.positions ? (point % positions + 0.5) / positions
                                     : fmod(0.1 + point * 0.618034, 1),
                    (time + 1.0) / design.times, sin(i));
    }
    struct model *model =
        model_of(NULL, HEAT "sigma = 1\n%snoise = %s\ndata = %s", infers_sigma ? ANY_SIGMA : "",
                 law, temporary_file(rows.data, rows.length));
    text_free(&rows);
    return model;
}

static double *draw_noise(const struct model *model, const gsl_rng *rng)
{
    double *values = NEW(double, model->observations.count);
    for (int i = 0; i < model->observations.count; i++)
        values[i] = noise_draw(&model->noise, rng);
    return values;
}

static bool misfits(const struct fit *fit)
{
    return fit->too_large || fit->outliers > 0;
}

TEST(pure_noise_is_seldom_doubted)
{
    static const struct design designs[] = {{1, 1, 1},  {3, 1, 1}, {8, 1, 1}, {9, 3, 1},
                                            {2, 30, 1}, {5, 4, 3}, {0, 60, 1}};
    enum { TRIALS = 400 };
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    for (int d = 0; d < COUNT_OF(designs); d++) {
        int fits = 0, patterns = 0;
        for (int n = 0; n < 6; n++) {
            struct model *model = model_for(designs[d], laws[n % 3], n % 2);
            double *slope = draw_noise(model, rng);
            for (int trial = 0; trial < TRIALS; trial++) {
                double *values = draw_noise(model, rng);
                const struct residuals residuals = {model, values, 1, slope, 1};
                const struct fit fit = fit_measure(&residuals);
                const struct pattern pattern = pattern_measure(&residuals);
                fits += misfits(&fit);
                patterns += pattern.in_x || pattern.in_t;
                free(values);
            }
            free(slope);
            model_release(model);
        }
        print_message("design %d: %d misfits and %d patterns in %d\n", d, fits, patterns,
                      6 * TRIALS);
        assert_true(fits < 0.01 * 6 * TRIALS && patterns < 0.05 * 6 * TRIALS);
    }
    gsl_rng_free(rng);
}

/* Too few to show a rate of 1 in 100, which tests/slow does; three would refute it. */
TEST(right_runs_are_seldom_doubted)
{
    const struct false_alarms alarms = count_false_alarms(30);
    assert_true(alarms.untrusted + alarms.restarts <= 1 && alarms.patterns <= 3);
}

TEST(residuals_too_large_together_give_the_sigma_that_fits)
{
    gsl_rng *rng = random_stream(2, RANDOM_NOISE, 0);
    for (int n = 0; n < COUNT_OF(laws); n++) {
        struct model *model = model_for((struct design){20, 20, 1}, laws[n], false);
        double *values = draw_noise(model, rng);
        const struct fit fit = fit_measure(&(struct residuals){model, values, 0.7, NULL, 0});
        assert_true(fit.too_large);
        assert_near(fit.fitting_sigma, 1, 0.15);
        free(values);
        model_release(model);
        model = model_for((struct design){1, 1, 1}, laws[n], false);
        assert_true(fit_measure(&(struct residuals){model, &(double){-30}, 1, NULL, 0}).too_large);
        model_release(model);
    }
    gsl_rng_free(rng);
}

TEST(among_many_rows_one_outlier_counts_and_a_slight_excess_does_not)
{
    gsl_rng *rng = random_stream(3, RANDOM_NOISE, 0);
    struct model *model = model_for((struct design){100, 200, 1}, "gaussian", false);
    double *values = draw_noise(model, rng);
    struct fit fit = fit_measure(&(struct residuals){model, values, 0.95, NULL, 0});
    assert_false(misfits(&fit));
    values[1234] = 9;
    fit = fit_measure(&(struct residuals){model, values, 1, NULL, 0});
    assert_true(fit.outliers == 1 && fit.worst == 1234 && !fit.too_large);
    free(values);
    model_release(model);
    gsl_rng_free(rng);
}

TEST(outliers_do_not_hide_behind_an_unknown_sigma_or_each_other)
{
    gsl_rng *rng = random_stream(4, RANDOM_NOISE, 0);
    struct model *model = model_for((struct design){12, 1, 1}, "gaussian", true);
    double *values = draw_noise(model, rng);
    for (int count = 1; count <= 3; count++) {
        values[count] = -9999;
        const struct fit fit =
            fit_measure(&(struct residuals){model, values, 9999 * sqrt(count / 12.0), NULL, 0});
        assert_int_equal(fit.outliers, count);
        assert_near(fit.others_sigma, 1, 0.7);
    }
    free(values);
    model_release(model);
    gsl_rng_free(rng);
}

/* For such a series the variance of the mean is (1 + 0.85) / (1 - 0.85) times too small. */
TEST(a_run_in_time_is_named_with_its_cost)
{
    gsl_rng *rng = random_stream(5, RANDOM_NOISE, 0);
    struct model *model = model_for((struct design){2, 1500, 1}, "gaussian", true);
    double *values = draw_noise(model, rng);
    for (int i = 2; i < model->observations.count; i++)
        values[i] = 0.85 * values[i - 2] + sqrt(1 - 0.85 * 0.85) * values[i];
    const struct pattern pattern = pattern_measure(&(struct residuals){model, values, 1, NULL, 0});
    assert_true(pattern.in_t && !pattern.in_x);
    assert_near(pattern.correlation, 0.85, 0.05);
    assert_near(pattern.narrowness, sqrt(1.85 / 0.15), 0.9);
    assert_false(pattern_measure(&(struct residuals){model, values, 100, NULL, 0}).in_t);
    free(values);
    model_release(model);
    gsl_rng_free(rng);
}

TEST(a_wave_in_x_is_found_in_replicates_in_scattered_rows_and_in_few)
{
    static const struct design designs[] = {{20, 2, 3}, {0, 200, 1}, {16, 1, 1}};
    gsl_rng *rng = random_stream(6, RANDOM_NOISE, 0);
    for (int d = 0; d < COUNT_OF(designs); d++) {
        struct model *model = model_for(designs[d], "gaussian", false);
        const struct observations *observations = &model->observations;
        double *values = draw_noise(model, rng);
        for (int i = 0; i < observations->count; i++)
            values[i] = 0.3 * values[i] + 1.3 * sin(6.3 * observations->x[observations->point[i]]);
        assert_true(pattern_measure(&(struct residuals){model, values, 1, NULL, 0}).in_x);
        free(values);
        model_release(model);
    }
    gsl_rng_free(rng);
}

TEST(a_missing_value_code_is_named_by_its_line)
{
    struct text rows = {0};
    text_add(&rows, "# a comment\nx,t,u\n");
    for (int i = 0; i < 27; i++) {
        const int time = 3 - i / 9;
        const double x = 0.1 * (i % 9 + 1), t = 0.05 * time;
        text_format(&rows, "%g,%g,%.4f\n", x, t,
                    i == 4 ? -9999
                           : exp(-M_PI * M_PI * t) * sin(M_PI * x) + 0.01 * sin(7.0 * i * i));
    }
    const char *path = temporary_file(rows.data, rows.length);
    for (int n = 0; n < 6; n++) {
        struct run *run = run_of(model_of(
            NULL,
            HEAT "%snoise = %s\ndata = %s\nchains = 1\niterations = 4000\nrefine = off\nh = 1/160",
            n % 2 ? ANY_SIGMA : "", laws[n % 3], path));
        assert_true(!run->trusted && run->checks[CHECK_FIT].state == CHECK_FAILED);
        assert_contains(run->checks[CHECK_FIT].message, "line 7 (x = 0.5, t = 0.15)");
        run_free(run);
    }
    text_free(&rows);
}

TEST(an_outlier_that_drags_the_fit_is_found)
{
    static const char rows[] =
        "x,t,u\n0.1,1,1.07\n0.2,1,-9999\n0.3,1,1.01\n0.4,1,0.98\n0.5,1,1.05\n";
    struct run *run = run_of(model_of(NULL,
                                      "u_t = u_xx\ninitial = a\na ~ normal(0, 1e4)\ndata = %s\n"
                                      "iterations = 4000\n" ANY_SIGMA NO_FLUX,
                                      temporary_file(rows, sizeof rows - 1)));
    assert_false(run->trusted);
    assert_contains(run->verdict, "line 3 (x = 0.2, t = 1)");
    assert_contains(run->verdict, "The rest fit sigma = 0.0403");
    run_free(run);
}

TEST(a_prior_that_cuts_fights_or_is_the_posterior_gets_a_warning)
{
    static const struct {
        const char *statements, *verdict;
    } cases[] = {{"r ~ uniform(4, 9)", "r presses on its prior's limit, 4."},
                 {"r = 3.97\nr ~ loguniform(0.1, 3.98)", "r presses on its prior's limit, 3.98."},
                 {"r ~ normal(2, 0.5)", "r lies far out in its prior's tail"},
                 {"r ~ lognormal(3, 0.3)", "r lies far out in its prior's tail"},
                 {"sigma = 100", "next to nothing of r"},
                 {"sigma = 100\nr ~ uniform(3, 5)", "next to nothing of r"},
                 {"r ~ uniform(3.85, 9)", "can be used"},
                 {"r ~ uniform(0, 10000)", "can be used"},
                 {"r ~ halfnormal(10000)", "can be used"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct run *run = run_of(
            model_of("fisher", "forward = exact\niterations = 12000\n%s", cases[i].statements));
        assert_contains(run->verdict, cases[i].verdict);
        assert_true(run->trusted && !checks_worst(run) == !!strstr(run->verdict, "can be used"));
        run_free(run);
    }
}

RUN_TESTS(T(pure_noise_is_seldom_doubted), T(right_runs_are_seldom_doubted),
          T(residuals_too_large_together_give_the_sigma_that_fits),
          T(among_many_rows_one_outlier_counts_and_a_slight_excess_does_not),
          T(outliers_do_not_hide_behind_an_unknown_sigma_or_each_other),
          T(a_run_in_time_is_named_with_its_cost),
          T(a_wave_in_x_is_found_in_replicates_in_scattered_rows_and_in_few),
          T(a_missing_value_code_is_named_by_its_line), T(an_outlier_that_drags_the_fit_is_found),
          T(a_prior_that_cuts_fights_or_is_the_posterior_gets_a_warning))
