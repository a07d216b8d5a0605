/* Early rejection and the surrogate save solves, and must give away none of the error control. */
#include "support.h"

#include "target/data.h"

static struct surrogate *surrogate_about(const struct model *model, double centre, double reach,
                                         double tolerance)
{
    return surrogate_new(model, &(struct surrogate_options){.centre = &centre,
                                                            .reach = &reach,
                                                            .tolerance = tolerance,
                                                            .evaluations = 1e5,
                                                            .threads = 1});
}

static struct evaluation evaluate_afresh(const struct target *target, double r, int cells,
                                         double floor)
{
    struct evaluator evaluator;
    evaluator_init(&evaluator, target);
    const struct evaluation value = evaluate(&evaluator, &r, cells, floor);
    evaluator_free(&evaluator);
    return value;
}

/* On one side of the peak the solver's error lowers the density, and there K must make up for it.
 */
static void check_early_rejection(const struct target *target)
{
    struct target exact = *target;
    exact.exact = true;
    exact.surrogate = NULL;
    for (int n = 0; n < 12; n++) {
        const double r = 3.91 + 0.06 * (n % 4);
        const int cells = (int[]){10, 128, 512}[n / 4];
        const double truth = evaluate_afresh(&exact, r, cells, -INFINITY).log_density;
        require(evaluate_afresh(target, r, cells, truth).outcome == OUTCOME_VALUE,
                "r = %g is rejected on %d cells, but the exact solution would accept it", r, cells);
    }
    const double peak = evaluate_afresh(&exact, 4, 10, -INFINITY).log_density;
    assert_int_equal(evaluate_afresh(target, 9, 10, peak).outcome, OUTCOME_HOPELESS);
}

TEST(no_point_is_rejected_early_that_the_exact_solution_would_accept)
{
    for (int n = 0; n < 2; n++) {
        struct model *model = model_of("fisher", "sigma = %g", n ? 1e-5 : 0.007);
        struct error error;
        struct solver *solver = solver_new(model);
        double *data = data_values(model, solver, NULL, &error);
        struct target target = {.model = model, .data = data};
        check_early_rejection(&target);
        /* The points lie beyond every tile, and then in one that no chain has been to. */
        for (int near = 0; near < 2; near++) {
            target.surrogate = surrogate_about(model, near ? 3.6 : 1, 0.1, 1e-6);
            check_early_rejection(&target);
            surrogate_free(target.surrogate);
        }
        free(data);
        solver_free(solver);
        model_release(model);
    }
}

/* With u = f(a) everywhere the solver is exact, and all error is the interpolation's. Returns the
 * largest error over the box, having checked each against its estimate. */
static double check_surrogate(const char *formula, double tolerance)
{
    struct model *model = model_of(
        NULL,
        "u_t = u_xx\ninitial = %s\na = 0\na ~ normal(0, 9)\ntime = 0.01\nobserve = 0.5\n" NO_FLUX,
        formula);
    struct surrogate *surrogate = surrogate_about(model, 0, 1, tolerance);
    struct solver *solver = solver_new(model);
    double largest = 0;
    for (int i = 0; i < 100; i++) {
        const double a = -0.99 + 0.02 * i;
        const struct theta theta = model_theta(model, &a);
        double predicted = 0;
        const struct surrogate_answer answer =
            surrogate_predict(surrogate, TILE_HOME, model->cells, &a, &predicted);
        const struct solution solution =
            solver_solve(solver, &(struct solve_request){.theta = &theta, .cells = model->cells});
        const double error = fabs(predicted - solution.predictions[0]);
        require(answer.given && error <= answer.estimate, "%s at a = %g: error %g, estimate %g",
                formula, a, error, answer.estimate);
        largest = fmax(largest, error);
    }
    solver_free(solver);
    surrogate_free(surrogate);
    model_release(model);
    return largest;
}

/* The second term vanishes at the first five nodes, so that the series seems to have converged. */
TEST(a_term_that_the_nodes_miss_is_found_between_them)
{
    assert_true(check_surrogate("2 + a + a*(a^2 - 1)*(a^2 - 1/2)", 1e-6) < 1e-6);
}

/* At a loose tolerance the series stops early, and errs most where no check need fall. */
TEST(the_estimate_includes_the_interpolation_error)
{
    for (int n = 0; n <= 20; n++) {
        char *formula = string_format("1/(1 + 4*(a - %g)^2)", 0.1 * n - 1);
        assert_true(check_surrogate(formula, 0.02) > 1e-5);
        free(formula);
    }
}

RUN_TESTS(T(no_point_is_rejected_early_that_the_exact_solution_would_accept),
          T(a_term_that_the_nodes_miss_is_found_between_them),
          T(the_estimate_includes_the_interpolation_error))
