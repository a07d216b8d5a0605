/* Under the sharp rule K is a root mean square, and so no bound on a single prediction. */
#include "support.h"

#include "infer/outlook.h"
#include "problem/bound.h"
#include "target/data.h"
#include "target/leeway.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_randist.h>

enum { ROWS = 100 };

/* All rows but one lie on an end whose value is given, so that the whole error is on that one. */
static struct model *lopsided(const char *name, const char *statements)
{
    struct text places = {0};
    for (int i = 1; i < ROWS; i++)
        text_add(&places, ", 0");
    struct model *model =
        model_of(name, "%s\nrule = sharp\nobserve = 0.5%s", statements, places.data);
    text_free(&places);
    return model;
}

static double moved_likelihood(const struct model *model, const double *residuals,
                               const double *towards, double estimate)
{
    double moved[ROWS];
    doubles_copy(moved, residuals, ROWS);
    cblas_daxpy(ROWS, -sqrt(ROWS) * estimate / cblas_dnrm2(ROWS, towards, 1), towards, 1, moved, 1);
    return noise_log_likelihood(&model->noise, 2, moved, ROWS, 0);
}

/* The best of moving down the likelihood's slope, and of moving any single row. */
static double best_move(const struct model *model, const double *residuals, double estimate)
{
    double slope[ROWS], best = -INFINITY;
    for (int i = 0; i < ROWS; i++) {
        double one_row[ROWS] = {0};
        one_row[i] = residuals[i];
        best = fmax(best, moved_likelihood(model, residuals, one_row, estimate));
        slope[i] = noise_log_likelihood(&model->noise, 2, &(double){residuals[i] - 1e-5}, 1, 0) -
                   noise_log_likelihood(&model->noise, 2, &(double){residuals[i] + 1e-5}, 1, 0);
    }
    return fmax(best, moved_likelihood(model, residuals, slope, estimate));
}

TEST(the_leeway_covers_every_error_and_little_more)
{
    static const char *const laws[] = {"noise = gaussian", "noise = logistic",
                                       "noise = student(3)"};
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    for (int n = 0; n < 60; n++) {
        struct model *model = lopsided("fisher", laws[n % 3]);
        const double estimate = 1e-3 * pow(6, n % 5);
        double residuals[ROWS];
        for (int i = 0; i < ROWS; i++) /* a third of the sets are where Student's law bends back */
            residuals[i] = n < 20 ? 3.5 : gsl_ran_gaussian(rng, n < 40 ? 3 : i ? 0.01 : 40);
        const double plain = noise_log_likelihood(&model->noise, 2, residuals, ROWS, 0);
        const double gain = best_move(model, residuals, estimate) - plain;
        const double allowed = leeway_log_likelihood(model, 2, residuals, estimate) - plain;
        require(allowed >= gain * (1 - 1e-9), "set %d gains %g, not %g", n, gain, allowed);
        if (n % 3 == 0 || (n % 5 == 0 && n < 40))
            assert_true(allowed <= 1.01 * gain);
        model_release(model);
    }
    gsl_rng_free(rng);
}

TEST(an_error_on_one_row_is_neither_rejected_early_nor_refuted)
{
    struct model *model = lopsided("fisher", "sigma = 1e-5");
    struct error error;
    double *data = data_values(model, NULL, NULL, &error);
    const struct target target = {.model = model, .data = data},
                        exact = {.model = model, .data = data, .exact = true};
    struct evaluator numeric, truth;
    evaluator_init(&numeric, &target);
    evaluator_init(&truth, &exact);
    const double floor = evaluate(&truth, &(double){4}, 10, -INFINITY).log_density;
    const struct evaluation value = evaluate(&numeric, &(double){4}, 10, floor);
    assert_true(value.log_density < floor - 100);
    assert_int_equal(value.outcome, OUTCOME_VALUE);
    assert_int_equal(evaluate(&numeric, &(double){4.1}, 10, floor).outcome, OUTCOME_HOPELESS);

    long solves = 0;
    const struct audit audit =
        audit_points(&target, &(struct audited){{4}, .cells = 10, .finer_cells = 40}, 1, &solves);
    assert_int_equal(audit.result, AUDIT_PASSED);
    assert_near(audit.worst.error, 2.82e-4 / sqrt(ROWS), 1e-7);
    evaluator_free(&numeric);
    evaluator_free(&truth);
    free(data);
    model_release(model);
}

/* The solver is all but exact here, so that the error is the interpolation's. */
TEST(the_surrogate_is_built_and_checked_in_the_root_mean_square)
{
    struct model *model = lopsided(NULL, "u_t = u_xx\ninitial = x/(1 + 4*a^2)\nleft: u = 0\nright: "
                                         "u = 1/(1 + 4*a^2)\na = 0\na ~ normal(0, 9)\ntime = 0.01");
    const double data[ROWS] = {0}, tolerance = 0.02;
    const struct surrogate_options options = {&(double){0}, &(double){1}, tolerance, 1e5,
                                              .threads = 1};
    const struct target target = {
        .model = model, .data = data, .surrogate = surrogate_new(model, &options)};
    struct evaluator evaluator;
    evaluator_init(&evaluator, &target);
    double worst_row = 0;
    for (int i = 0; i < 50; i++) {
        const double a = -0.98 + 0.04 * i, truth[] = {0, 0.5 / (1 + 4 * a * a)};
        double predicted[2];
        const struct surrogate_answer answer =
            surrogate_predict(target.surrogate, TILE_HOME, model->cells, &a, predicted);
        assert_true(answer.given && answer.error <= 1.25 * tolerance);
        assert_true(model_distance(model, &model->theta, predicted, truth) <= answer.error);
        assert_true(evaluator_spot_check(&evaluator, &a, model->cells).passed);
        worst_row = fmax(worst_row, fabs(predicted[1] - truth[1]) / answer.error);
    }
    assert_true(worst_row > 1); /* no solves were spent on what the rule does not ask for */
    evaluator_free(&evaluator);
    surrogate_free(target.surrogate);
    model_release(model);
}

TEST(each_synthetic_datum_is_far_inside_the_noise)
{
    struct model *model =
        lopsided(NULL, "u_t = u_xx\ninitial = sin(pi*x)\ntime = 0.1\nsigma = 0.02\n" ZERO_ENDS);
    struct solver *solver = solver_new(model);
    struct error error;
    double *data = data_values(model, solver, NULL, &error);
    assert_near(data[0] - 0.02 * model->draws[0], exp(-M_PI * M_PI / 10), 0.02 / 1000);
    free(data);
    solver_free(solver);
    model_release(model);
}

/* The mesh on which a chain stops, if an estimate starts so far over its bound on 64 cells. */
static int last_mesh(const struct model *model, double excess, double order, bool same_point)
{
    struct outlook outlook = {0};
    for (int cells = 64;; cells *= 2) {
        const double now = excess / pow(cells / 64.0, order);
        outlook_add(&outlook, &(double){same_point ? 1 : cells}, 1, cells, now);
        if (now <= 1 || cells == LIMIT_CELLS || outlook_is_hopeless(&outlook, model))
            return cells;
    }
}

TEST(refinement_goes_by_the_order_that_it_sees)
{
    struct model *front =
        model_of(NULL, "u_t = (u*u_x)_x\ninitial = max(0, 1 - 4*x^2)\ntime = 0.1\n" NO_FLUX);
    assert_int_equal(last_mesh(front, 1e5, 1, true), 2048);
    assert_int_equal(last_mesh(front, 500, 1, true), 32768);
    assert_int_equal(last_mesh(front, 1e5, 2, true), 32768);
    assert_int_equal(last_mesh(front, 1e9, 4, true), 16384);
    assert_int_equal(last_mesh(front, 1e5, 1, false), LIMIT_CELLS);
    model_release(front);
}

TEST(the_sharp_rule_samples_the_same_posterior_on_a_coarser_mesh)
{
    struct run *paper = run_of(model_of("fisher", "sigma = 0.0005"));
    struct run *sharp = run_of(model_of("fisher", "sigma = 0.0005\nrule = sharp"));
    assert_true(sharp->trusted && sharp->restart_count == 0 && sharp->cells < paper->cells);
    assert_near(sharp->summaries[0].mean, paper->summaries[0].mean, 0.2 * paper->summaries[0].sd);
    assert_contains(sharp->verdict, "meets the sharp bound");
    run_free(paper);
    run_free(sharp);
}

RUN_TESTS(T(the_leeway_covers_every_error_and_little_more),
          T(an_error_on_one_row_is_neither_rejected_early_nor_refuted),
          T(the_surrogate_is_built_and_checked_in_the_root_mean_square),
          T(each_synthetic_datum_is_far_inside_the_noise),
          T(refinement_goes_by_the_order_that_it_sees),
          T(the_sharp_rule_samples_the_same_posterior_on_a_coarser_mesh))
