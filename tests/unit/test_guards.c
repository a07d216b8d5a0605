/* What a run and a comparison do when the solver or the surrogate lies. Those two are compiled here
 * under other names, so that the rest of the library calls the faulty ones below. */
#include "support.h"

#include "compare/comparison.h"
#include "target/data.h"

#include <limits.h>

struct solution honest_solve(struct solver *solver, const struct solve_request *request);
struct surrogate_answer honest_predict(struct surrogate *surrogate, int tile, int cells,
                                       const double *point, double *predictions);
#define solver_solve honest_solve
#define surrogate_predict honest_predict
#include "../../src/solve/solver.c"      /* NOLINT(bugprone-suspicious-include) */
#include "../../src/standin/surrogate.c" /* NOLINT(bugprone-suspicious-include) */
#include "problem/bound.h"
#undef solver_solve
#undef surrogate_predict

#define SHORT_RUN "chains = 2\niterations = 8000\nb = 0.2\n"
/* An exact solution that does not fit is set aside. */
#define NO_EXACT "exact = 0\ninitial = 1\nu_t = u_xx + r*u*(1 - u/2)/4\n" NO_FLUX

enum { FISHER_POINTS = 8 };

/* Of the fisher problem, whose posterior is r = 3.992 (0.030). */
static const double posterior_mean = 3.99164, posterior_sd = 0.03007;

static struct faults {
    int biased_below;        /* meshes of fewer cells are off, and their estimate does not say so */
    double biased_from;      /* at r above this */
    int unsure_from;         /* meshes of this many cells and more have a huge estimate */
    int failing_from;        /* and of this many, fail */
    enum solve_status how;   /* like this */
    double surrogate_bias;   /* at r above `biased_from` */
    bool springs_trap;       /* see below */
    double trap, trap_point; /* the r that asks for 40 cells, and an r that fails there */
} faults;

static double rate_of(const struct solver *solver, const struct solve_request *request)
{
    return request->theta->value[model_parameter(solver->model, "r")];
}

struct solution solver_solve(struct solver *solver, const struct solve_request *request)
{
    static _Thread_local double biased[FISHER_POINTS];
    struct solution solution = honest_solve(solver, request);
    const double r = rate_of(solver, request);
    if (solution.status != SOLVE_DONE)
        return solution;
    if (request->cells < faults.biased_below && r > faults.biased_from) {
        for (int i = 0; i < FISHER_POINTS; i++)
            biased[i] = solution.predictions[i] - 0.002;
        solution.predictions = solution.scaled = biased;
    }
    if (faults.unsure_from && request->cells >= faults.unsure_from)
        solution.estimate = 1;
    if (faults.failing_from && request->cells >= faults.failing_from)
        solution.status = faults.how;
    if (faults.springs_trap && r == faults.trap && request->cells < 40)
        solution.estimate = 2 * model_explored_bound(solver->model);
    if (faults.springs_trap && r == faults.trap_point && request->cells == 40)
        solution.status = SOLVE_BLOW_UP;
    return solution;
}

struct surrogate_answer surrogate_predict(struct surrogate *surrogate, int tile, int cells,
                                          const double *point, double *predictions)
{
    const struct surrogate_answer answer =
        honest_predict(surrogate, tile, cells, point, predictions);
    for (int i = 0; i < FISHER_POINTS && point[0] > faults.biased_from; i++)
        predictions[i] -= faults.surrogate_bias;
    return answer;
}

static struct run *run_with(struct faults with, const char *statements)
{
    faults = (struct faults){0};
    struct model *model = model_of("fisher", SHORT_RUN "%s", statements);
    faults = with;
    return run_of(model);
}

static void expect_mended(struct run *run, enum event_cause cause)
{
    int count = 0;
    struct event *events = run_events(run, INT_MAX, &count);
    assert_true(run->restart_count == 1 && count >= 1 && events[0].cause == cause);
    require(run->trusted, "%s", run->verdict);
    assert_near(run->summaries[0].mean, posterior_mean, 0.1 * posterior_sd);
    assert_contains(run->checks[CHECK_AUDIT].message, "after sampling again");
    assert_true(run->used_surrogate == (cause == EVENT_AUDIT));
    free(events);
    run_free(run);
}

static void expect_disowned(struct run *run, int restarts, const char *reason)
{
    assert_true(!run->trusted && run->checks[CHECK_AUDIT].state == CHECK_FAILED);
    assert_int_equal(run->restart_count, restarts);
    assert_contains(run->verdict, reason);
    run_free(run);
}

TEST(a_failed_audit_refines_and_samples_again)
{
    struct run *run = run_with((struct faults){.biased_below = 50}, "");
    assert_true(run->restarts[0].cells_after == 80 && run->cells == 80);
    assert_near(run->restarts[0].error, 0.002, 2e-4);
    expect_mended(run, EVENT_AUDIT);
}

TEST(a_failed_audit_that_cannot_be_mended_is_not_trusted)
{
    expect_disowned(run_with((struct faults){.biased_below = 50}, NO_EXACT "refine = off"), 0,
                    "a finer mesh shows an error");
    expect_disowned(run_with((struct faults){.biased_below = INT_MAX}, ""), RUN_MESH_RESTARTS,
                    "the exact solution shows an error");
}

TEST(a_finer_solve_that_fails_or_is_unsure_vouches_for_nothing)
{
    const char *const fixed = NO_EXACT "refine = off";
    expect_disowned(run_with((struct faults){.biased_below = 50, .unsure_from = 50}, fixed), 0,
                    "a finer mesh shows an error");
    expect_disowned(
        run_with((struct faults){.failing_from = 30, .how = SOLVE_BLOW_UP}, "refine = off"), 0,
        "a solve fails");
    expect_disowned(run_with((struct faults){.failing_from = 30, .how = SOLVE_TOO_LONG}, ""), 0,
                    "cannot be audited");
}

/* Three sd out, where neither an even choice of draws nor a spot check is likely to fall. */
TEST(the_audit_finds_a_fault_in_a_tail)
{
    const double from = posterior_mean + 3 * posterior_sd;
    expect_mended(run_with((struct faults){.surrogate_bias = 0.001, .biased_from = from}, ""),
                  EVENT_SURROGATE);
    expect_disowned(run_with((struct faults){.biased_below = 50, .biased_from = from},
                             "refine = off\nsurrogate = off"),
                    0, "shows an error");
}

/* The bias is inside the solver's estimate, so the audit would let it by. */
TEST(a_failed_spot_check_drops_the_surrogate_for_every_chain)
{
    const struct faults slight = {.surrogate_bias = 3e-5};
    expect_mended(run_with(slight, ""), EVENT_SURROGATE);
    expect_mended(run_with(slight, "burn_in = 0\nrefine = off"), EVENT_SURROGATE);
}

/* A first run shows a late proposal that is accepted, and the point that stays meanwhile. */
TEST(a_point_replaced_after_burn_in_is_reported)
{
    faults = (struct faults){0};
    const struct model *model = model_of("fisher", SHORT_RUN "surrogate = off");
    struct error error;
    struct run *first = run_new(model, true, &error);
    run_execute(first, NULL);
    int at = model->run.iterations / 2;
    while (!first->chains[0].steps[at].accepted)
        at++;
    faults = (struct faults){.springs_trap = true,
                             .trap = *run_scene(first, 0, at, 2),
                             .trap_point = *run_scene(first, 0, at, 0)};
    struct run *run = run_new(model, false, &error);
    run_execute(run, NULL);
    assert_true(first->trusted && !run->trusted && run->chains[0].replaced_at == at + 1);
    assert_contains(run->verdict, "Chain 1 had a point replaced after burn-in");
    run_free(first);
    run_free(run);
    model_release(model);
}

static char *comparison_verdict(struct faults with, const char *statements, double *mean)
{
    faults = (struct faults){0};
    struct model *model = model_of("fisher", "b = 0.2\n%s", statements);
    struct error error;
    struct solver *solver = solver_new(model);
    double *data = data_values(model, solver, NULL, &error);
    faults = with;
    struct comparison *comparison =
        comparison_new(&(struct comparison_request){.model = model, .data = data}, &error);
    require(comparison, "%s", error.text);
    assert_true(isinf(comparison->eabf_bound) == (with.biased_below > 0));
    struct text verdict = {0};
    comparison_explain(&verdict, comparison);
    *mean = comparison->versions[VERSION_NUMERIC].mean[0];
    comparison_free(comparison);
    free(data);
    solver_free(solver);
    model_release(model);
    return text_take(&verdict);
}

#define THREE_UNKNOWNS                                                                             \
    "u_t = u_xx + r*u*(1 - u/2)/4 + a + c*x\na = 0\na ~ normal(0, 0.01)\nc = 0\nc ~ normal(0, "    \
    "0.01)\n"                                                                                      \
    "chains = 1\niterations = 400\n"

TEST(a_comparison_believes_its_reference)
{
    /* A mesh four times finer is biased too: only the reference's own shows the error. */
    static const char *const problems[] = {"", NO_EXACT, NO_EXACT THREE_UNKNOWNS};
    double mean = 0;
    for (int i = 0; i < COUNT_OF(problems); i++) {
        char *verdict =
            comparison_verdict((struct faults){.biased_below = 100}, problems[i], &mean);
        assert_contains(verdict, "shows an error of");
        assert_true(!strstr(verdict, "trusted") && !strstr(verdict, "theorem"));
        free(verdict);
    }
    double right = 0;
    free(comparison_verdict((struct faults){0}, "", &right));
    char *verdict = comparison_verdict((struct faults){.surrogate_bias = 0.002}, "", &mean);
    assert_contains(verdict, "can be trusted");
    assert_near(mean, right, 0.001 * posterior_sd);
    free(verdict);
}

RUN_TESTS(T(a_failed_audit_refines_and_samples_again),
          T(a_failed_audit_that_cannot_be_mended_is_not_trusted),
          T(a_finer_solve_that_fails_or_is_unsure_vouches_for_nothing),
          T(the_audit_finds_a_fault_in_a_tail),
          T(a_failed_spot_check_drops_the_surrogate_for_every_chain),
          T(a_point_replaced_after_burn_in_is_reported), T(a_comparison_believes_its_reference))
