#include "support.h"

#include "compare/comparison.h"
#include "solve/exact.h"
#include "target/data.h"

#include <limits.h>

static int count_events(const struct run *run)
{
    int count = 0;
    free(run_events(run, INT_MAX, &count));
    return count;
}

TEST(default_runs_give_the_reference_posteriors)
{
    static const double reference[][2][2] = {
        {{3.99164, 0.03007}}, {{0.29881, 0.00712}}, {{4.573, 0.723}, {5.198, 0.772}}};
    for (int i = 0; i < COUNT_OF(examples); i++) {
        struct run *run = run_of(model_of(examples[i], "\n"));
        for (int k = 0; k < run->model->unknown_count; k++) {
            require(k < COUNT_OF(reference[i]), "more unknowns than reference values");
            assert_near(run->summaries[k].mean, reference[i][k][0], 0.05 * reference[i][k][1]);
            assert_near(run->summaries[k].sd, reference[i][k][1], 0.05 * reference[i][k][1]);
        }
        assert_true(run->worst_ratio <= 1 && run->trusted && run->used_surrogate);
        assert_true(!checks_worst(run) && run->restart_count == 0);
        run_free(run);
    }
}

TEST(a_coarse_mesh_is_refined_or_else_distorts)
{
    struct run *run = run_of(model_of("fisher", "h = 0.1"));
    assert_true(count_events(run) >= 4 && run->worst_ratio <= 1);
    for (const struct chain *chain = run->chains; chain < run->chains + 4; chain++) {
        for (int i = 0, cells = 10; i < chain->event_count; cells *= 2, i++)
            assert_true(chain->events[i].cells_before == cells &&
                        chain->events[i].cells_after == 2 * cells &&
                        chain->events[i].estimate > chain->events[i].bound);
        for (int i = 0; i < chain->length; i++)
            assert_true(chain->estimate[i] <= run->bound);
    }
    run_free(run);

    run = run_of(model_of("fisher", "h = 0.1\nsigma = 0.0005\nrefine = off"));
    assert_near(run->summaries[0].mean, 3.9967, 2e-4);
    assert_true(count_events(run) == 0 && !run->trusted &&
                has_note(&run->warnings, "bound was missed"));
    run_free(run);

    run = run_of(model_of("fisher", "h = 0.1\nsigma = 0.0005\nforward = exact"));
    assert_near(run->summaries[0].mean, 3.9994, 2e-4);
    assert_int_equal(run->solves, 0);
    run_free(run);
}

/* Here the error is far larger at one end of the posterior, which chains seldom visit. */
TEST(chains_coarsen_during_burn_in_only)
{
    struct run *run =
        run_of(model_of("fisher", "u_t = u_xx + r*u*(1 - u) + 100*max(r - 4.08, 0)*sin(8*pi*x)\nh "
                                  "= 0.1\nchains = 16\niterations = 4000\nburn_in = 2000"));
    int count = 0, coarsenings = 0;
    struct event *events = run_events(run, INT_MAX, &count);
    for (int i = 0; i < count; i++) {
        coarsenings += events[i].cause == EVENT_COARSEN;
        assert_true(events[i].cells_after > events[i].cells_before || events[i].iteration < 2000);
    }
    assert_true(coarsenings > 0 && run->worst_ratio <= 1);
    free(events);
    run_free(run);
}

/* Against the exact solution, at 1,000 kept draws. The recorded density ties the check to the
 * prediction that the chain actually used. */
static void check_predictions_used(const struct run *run)
{
    const struct model *model = run->model;
    struct target target = {.model = model, .data = run->data};
    struct error error;
    struct peaks *peaks = peaks_find(&(struct peak_search){.target = &target,
                                                           .guess = &model->theta,
                                                           .cells = model->cells,
                                                           .threads = 1,
                                                           .may_refine = true},
                                     &error);
    require(peaks, "%s", error.text);
    target.surrogate =
        peak_surrogate(peaks->all, &target, RUN_SURROGATE_SHARE, 4.0 * model->run.iterations, 1);
    struct evaluator evaluator;
    evaluator_init(&evaluator, &target);
    struct exact *exact = exact_new(model);
    for (int n = 0; n < 1000; n++) {
        const struct chain *chain = &run->chains[n % 4];
        const int at = model->run.burn_in + n * run->kept / 1000;
        const struct theta theta = model_theta(model, run_draw(run, n % 4, at));
        const struct evaluation value =
            evaluate(&evaluator, run_draw(run, n % 4, at), chain->cells[at], -INFINITY);
        assert_true(value.log_density == chain->log_density[at] && value.estimate <= value.bound);
        const double *truth = exact_predict(exact, &theta);
        for (int i = 0; i < model->observations.point_count; i++)
            assert_near(evaluator.predictions[i], truth[i], value.estimate);
    }
    exact_free(exact);
    evaluator_free(&evaluator);
    surrogate_free(target.surrogate);
    free(peaks);
}

TEST(the_predictions_used_are_within_the_bound)
{
    static const char kinked[] = "u_t = u_xx + k*u*(1 - u)\nk = 4 + 3*abs(r - 4) + r - 4\nexact = "
                                 "1/(1 + exp(sqrt(k/6)*x - 5*k*t/6))^2";
    for (int i = 0; i <= COUNT_OF(examples); i++) {
        struct run *run = run_of(model_of(examples[i % 3], "%s", i < 3 ? "" : kinked));
        assert_true(run->worst_ratio <= 1);
        check_predictions_used(run);
        run_free(run);
    }
}

TEST(posteriors_agree_with_and_without_the_surrogate)
{
    for (int i = 0; i < COUNT_OF(examples); i++) {
        struct run *with = run_of(model_of(examples[i], "iterations = 6000")),
                   *without = run_of(model_of(examples[i], "iterations = 6000\nsurrogate = off"));
        assert_true(with->used_surrogate && !without->used_surrogate &&
                    without->solves > 5 * with->solves);
        for (int k = 0; k < with->model->unknown_count; k++) {
            const struct summary *a = &with->summaries[k], *b = &without->summaries[k];
            assert_near(a->mean, b->mean, 3 * hypot(a->mcse, b->mcse));
            assert_near(a->sd / b->sd, 1, 0.15);
        }
        run_free(with);
        run_free(without);
    }
}

/* Compares the draws' distribution function with that of the quadrature's curve. */
static void check_against_quadrature(struct model *model)
{
    struct run *run = run_of(model);
    struct error error;
    struct comparison *comparison = comparison_new(
        &(struct comparison_request){.model = run->model, .data = run->data}, &error);
    require(comparison, "%s", error.text);
    for (int k = 0; k < run->model->unknown_count; k++) {
        const struct density *curve = &comparison->versions[VERSION_REFERENCE].marginal[k];
        double area = 0;
        for (int i = 1; i < curve->count; i++) {
            area += (curve->x[i] - curve->x[i - 1]) * (curve->y[i] + curve->y[i - 1]) / 2;
            double below = 0;
            for (int n = 0; n < 4 * run->kept; n += 7)
                below += run_draw(run, n % 4, run->model->run.burn_in + n / 4)[k] < curve->x[i];
            assert_near(below * 7 / (4 * run->kept), area, 0.04);
        }
    }
    comparison_free(comparison);
    run_free(run);
}

TEST(histograms_agree_with_quadrature)
{
    for (int i = 0; i < COUNT_OF(examples); i++)
        check_against_quadrature(model_of(examples[i], "\n"));
    check_against_quadrature(model_of("fisher", "sigma ~ halfnormal(0.02)\nnoise = student(4)"));
    check_against_quadrature(model_of("fisher", "r ~ uniform(4, 9)\nnoise = logistic"));
}

TEST(unknowns_of_very_different_size_mix)
{
    struct run *run = run_of(model_of("cell-invasion", "\n"));
    assert_true(run->trusted && run_acceptance(run, MOVE_HOP) > 0.2);
    assert_near(run->summaries[0].mean, 800, 3 * run->summaries[0].sd);
    assert_near(run->summaries[1].mean, 0.05, 3 * run->summaries[1].sd);
    run_free(run);
}

TEST(sixteen_unknowns_are_sampled)
{
    struct text sum = {0}, priors = {0};
    for (int k = 1; k <= 16; k++) {
        text_format(&sum, " + c%d*(abs(x - %g) < 1/32)", k, (k - 0.5) / 16);
        text_format(&priors, "c%d ~ normal(0, 1)\n", k);
    }
    struct run *run = run_of(model_of(NULL,
                                      "u_t = u_xx%s\n%sinitial = 0\ntime = 0.01\nsigma = 1\nchains "
                                      "= 2\niterations = 12000\n" NO_FLUX,
                                      sum.data, priors.data));
    for (int k = 0; k < 16; k++) /* the data say next to nothing, so the posterior is the prior */
        assert_near(run->summaries[k].mean, 0, 5 * run->summaries[k].mcse);
    assert_true(run->worst_ratio <= 1 && run->guided && run->trusted);
    run_free(run);
    text_free(&sum);
    text_free(&priors);
}

TEST(blow_ups_are_rejected_counted_and_reported)
{
    struct run *run = run_of(model_of(
        NULL, "u_t = u_xx + a*u^2\ninitial = 1\ntime = 1\na = 0.5\na ~ uniform(0, 5)\n" NO_FLUX));
    assert_true(run->status == RUN_COMPLETE && run->failures.count > 0 &&
                has_note(&run->warnings, "blows up"));
    assert_near(run->summaries[0].mean, 0.5, 4 * run->summaries[0].sd);
    run_free(run);
}

TEST(a_mesh_past_the_limit_stops_the_run_with_advice)
{
    struct run *run = run_of(model_of("fisher", "b = 1e-12\nchains = 1"));
    assert_int_equal(run->status, RUN_FAILED);
    assert_contains(run->error.text, "limit of 65,536 cells");
    assert_contains(run->error.text, "Raise b");
    run_free(run);
}

TEST(short_runs_do_not_pass)
{
    static const char *const cases[][2] = {{"iterations = 20", "Too few draws"},
                                           {"iterations = 1", "Too few draws"},
                                           {"iterations = 400", "iterations = 1600"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct run *run = run_of(model_of("fisher", "%s", cases[i][0]));
        assert_false(run->trusted);
        assert_contains(run->verdict, cases[i][1]);
        run_free(run);
    }
}

RUN_TESTS(T(default_runs_give_the_reference_posteriors),
          T(a_coarse_mesh_is_refined_or_else_distorts), T(chains_coarsen_during_burn_in_only),
          T(the_predictions_used_are_within_the_bound),
          T(posteriors_agree_with_and_without_the_surrogate), T(histograms_agree_with_quadrature),
          T(unknowns_of_very_different_size_mix), T(sixteen_unknowns_are_sampled),
          T(blow_ups_are_rejected_counted_and_reported),
          T(a_mesh_past_the_limit_stops_the_run_with_advice), T(short_runs_do_not_pass))
