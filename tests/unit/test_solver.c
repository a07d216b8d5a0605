#include "support.h"

#include "problem/bound.h"
#include "scheme/stepper.h"
#include "solve/convergence.h"

static const char *const schemes[] = {"central", "quasilinear", "backward"};
static const char *const steppers[] = {"cash-karp", "implicit"};

TEST(the_examples_give_the_reference_values)
{
    static const double middle[] = {0.5130479, 0.7163912, 0.7300105},
                        error[] = {2.82e-4, 7.13e-6, 1.50e-3};
    for (int i = 0; i < COUNT_OF(examples); i++) {
        struct study *study = study_of(model_of(examples[i], "h = 0.1"));
        assert_near(last_state(study)[5], middle[i], 6e-8);
        assert_near(study->error, error[i], 0.004 * error[i]);
        assert_int_equal(study->solution.steps, ceil(model_end_time(study->model) / 0.0075 - 1e-9));
        study_free(study);
    }
}

static double order_at(struct model *model)
{
    struct solver *solver = solver_new(model);
    struct convergence *convergence = convergence_new(model, solver, 1, 0, NULL);
    for (int i = 0; i < convergence->count; i++)
        require(convergence->rows[i].solution.estimate >= convergence->rows[i].error,
                "the estimate falls short");
    assert_int_equal(convergence->reference, REFERENCE_EXACT);
    const double order = convergence->rows[1].order;
    convergence_free(convergence);
    solver_free(solver);
    model_release(model);
    return order;
}

TEST(the_observed_orders_are_the_reference_ones)
{
    static const double orders[][2] = {{2.002, 2.001}, {1.995, 1.998}, {0.985, 0.993}};
    for (int i = 0; i < COUNT_OF(examples); i++)
        for (int j = 0; j < 2; j++)
            assert_near(order_at(model_of(examples[i], "h = %g\nscheme = %s", j ? 0.005 : 0.0125,
                                          schemes[i == 2 ? 2 : 1])),
                        orders[i][j], 0.02);
    assert_near(order_at(model_of("burgers-fisher", "h = 0.0125")), 2.01, 0.02);
}

/* A manufactured solution with a source in x and t, off the unit interval, under each boundary. */
TEST(every_boundary_keeps_the_order_and_the_cover)
{
    static const char *const ends[] = {"u = exact", "u_x = exact",
                                       "u_x = 2*exp(-t)*cos(2*x + t) + 0.7*(u - exact)",
                                       "u_x = 2*exp(-t)*cos(2*x + t) - 0.2*(u^3 - exact^3)"};
    for (int n = 0; n < 4 * 4 * 3 * 2; n++) {
        const int left = n % 4, right = n / 4 % 4, scheme = n / 16 % 3;
        const double order = order_at(model_of(
            NULL,
            "exact = 1 + exp(-t)*sin(2*x + t)\ndomain = -1, 0.5\ntime = 0.3, 0.6\nh = 1.5/160\n"
            "u_t = 0.4*u_xx - u*u_x + exp(-t)*(cos(2*x + t) + 0.6*sin(2*x + t) + 2*(1 + "
            "exp(-t)*sin(2*x + t))*cos(2*x + t))\n"
            "left: %s\nright: %s\nscheme = %s\nstepper = %s",
            ends[left], ends[right], schemes[scheme], steppers[n / 48]));
        require(fabs(order - (scheme == 2 ? 1 : 2)) < 0.1, "order %g with left: %s, right: %s, %s",
                order, ends[left], ends[right], schemes[scheme]);
    }
}

static double weighted(const double *weights, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < STAGES; i++)
        sum += weights[i] * a[i] * b[i];
    return sum;
}

TEST(the_tableau_meets_the_order_conditions)
{
    const struct tableau *tableau = &cash_karp_tableau;
    const double one[STAGES] = {1, 1, 1, 1, 1, 1}, *c = tableau->c;
    double c2[STAGES], ac[STAGES], ac2[STAGES], aac[STAGES];
    for (int i = 0; i < STAGES; i++) {
        assert_near(weighted(tableau->a[i], one, one), c[i], 1e-15);
        c2[i] = c[i] * c[i];
        ac[i] = weighted(tableau->a[i], c, one);
        ac2[i] = weighted(tableau->a[i], c, c);
    }
    for (int i = 0; i < STAGES; i++)
        aac[i] = weighted(tableau->a[i], ac, one);
    const struct {
        const double *a, *b;
        double inverse;
    } conditions[] = {{one, one, 1}, {c, one, 2},    {c, c, 3},      {ac, one, 6}, {c2, c, 4},
                      {ac, c, 8},    {ac2, one, 12}, {aac, one, 24}, {c2, c2, 5},  {c2, ac, 10},
                      {ac, ac, 20},  {c, ac2, 15},   {c, aac, 30}};
    for (int i = 0; i < COUNT_OF(conditions); i++) {
        assert_near(weighted(tableau->fifth, conditions[i].a, conditions[i].b),
                    1 / conditions[i].inverse, 1e-14);
        assert_true((fabs(weighted(tableau->fourth, conditions[i].a, conditions[i].b) -
                          1 / conditions[i].inverse) < 1e-14) == (i < 8));
    }
}

static void expect_explanation(struct model *model, enum solve_status status, const char *part,
                               const char *other_part)
{
    struct study *study = study_of(model);
    struct text text = {0};
    solution_explain(&text, study->model, &study->solution);
    require(study->solution.status == status, "status %d: %s", study->solution.status,
            text_string(&text));
    assert_contains(text_string(&text), part);
    assert_contains(text_string(&text), other_part);
    assert_false(study_within_bound(study));
    text_free(&text);
    study_free(study);
}

TEST(the_stability_limit_is_at_alpha_1_05)
{
    struct study *study = study_of(model_of("fisher", "h = 0.0125\nalpha = 1.05"));
    assert_true(study->error < 5e-6 && study->solution.estimate < 1e-5 &&
                study->solution.steps == 2439);
    study_free(study);
    study = study_of(model_of("fisher", "h = 0.05\nalpha = 1.1"));
    assert_true(study->solution.status == SOLVE_UNSTABLE || study->error > 0.01);
    study_free(study);
    expect_explanation(model_of("fisher", "h = 0.05\nalpha = 1.07"), SOLVE_DONE, "unstable",
                       "alpha = 1.07");
    expect_explanation(model_of("fisher", "h = 0.02\nalpha = 2"), SOLVE_UNSTABLE, "unstable",
                       "1.05");
}

TEST(failures_are_explained)
{
    for (int i = 0; i < COUNT_OF(steppers); i++) {
        expect_explanation(
            model_of(NULL, "u_t = u_xx + 2*u^2\ninitial = 1\ntime = 1\n" NO_FLUX "stepper = %s",
                     steppers[i]),
            SOLVE_BLOW_UP, "blows up", "t = 0.5");
        expect_explanation(
            model_of(NULL, "u_t = u_xx + exp(u)\ninitial = 0\ntime = 2\n" NO_FLUX "stepper = %s",
                     steppers[i]),
            SOLVE_BLOW_UP, "blows up", "t = 1");
        expect_explanation(
            model_of(NULL,
                     "u_t = u_xx - 2 - a*sqrt(u)\na = 1e-9\ninitial = 1\ntime = 1\n" NO_FLUX
                     "stepper = %s",
                     steppers[i]),
            SOLVE_UNDEFINED, "sqrt(u) is undefined at x = ", "t = 0.5");
        expect_explanation(
            model_of(NULL, "u_t = u_xx - 1/u\ninitial = 1\ntime = 1\n" NO_FLUX "stepper = %s",
                     steppers[i]),
            SOLVE_SINGULAR, "1/u", "t = 0.5");
        expect_explanation(model_of(NULL,
                                    "u_t = u_xx\ninitial = 0\ntime = 1\nleft: u = sqrt(0.5 - "
                                    "t)\nright: u = 0\nstepper = %s",
                                    steppers[i]),
                           SOLVE_UNDEFINED, "sqrt(0.5 - t)", "x = 0, t = 0.5");
    }
    expect_explanation(model_of(NULL, "u_t = u_xx\ninitial = log(x - 0.5)\ntime = 1\n" NO_FLUX),
                       SOLVE_UNDEFINED, "log(x - 0.5)", "t = 0");
    expect_explanation(model_of("fisher", "h = 1e-4\nstepper = cash-karp"), SOLVE_TOO_LONG, "limit",
                       "stepper = auto");
    expect_explanation(model_of("burgers", "h = 0.1"), SOLVE_DONE, "Péclet", "h must be below");
    expect_explanation(model_of(NULL, "u_t = 1e-5*u_xx + 0.5\ndomain = 0, 20\ninitial = 10\nleft: "
                                      "u = 20\nright: u = 5\ntime = 20"),
                       SOLVE_DONE, "layer", "smaller");
}

TEST(known_solutions_without_a_formula)
{
    struct study *study = study_of(model_of(
        NULL, "u_t = u_xx\ninitial = 0\nleft: u_x = 0\nright: u_x = -0.5*(u - 1)\ntime = 3"));
    assert_near(last_state(study)[0], 0.702551, study->solution.estimate);
    assert_true(study->solution.estimate < 1e-4 && study->reference == REFERENCE_FINER);
    study_free(study);

    study = study_of(model_of(NULL, "u_t = u_xx - u^2\ninitial = 1\ntime = 3\n" NO_FLUX));
    assert_near(last_state(study)[7], 1.0 / (1 + 3), 1e-12);
    study_free(study);

    study = study_of(model_of(NULL, "u_t = u_xx\ninitial = 1\ntime = 0.02\n" ZERO_ENDS));
    assert_true(has_note(&study->model->warnings, "mismatch at the left end"));
    for (int i = 0; i <= study->solution.cells; i++) {
        double series = 0;
        for (int k = 1; k < 99; k += 2)
            series +=
                4 / (k * M_PI) * sin(k * M_PI * study->x[i]) * exp(-0.02 * k * k * M_PI * M_PI);
        assert_near(last_state(study)[i], series, study->solution.estimate);
    }
    study_free(study);
}

/* The implicit stepper may choose other steps after a last-digit change, so it agrees only to
 * within its time error. */
static void compare_paths(struct model *model)
{
    struct solver *plain = solver_new_with(model, (struct solver_paths){.isa = ISA_PORTABLE});
    const struct solve_request request = {.theta = &model->theta, .cells = model->cells};
    const struct solution expected = solver_solve(plain, &request);
    assert_int_equal(expected.status, SOLVE_DONE);
    for (int n = 0; n <= 2 * (int)isa_best() + 1; n++) {
        struct solver *solver =
            solver_new_with(model, (struct solver_paths){.isa = (enum isa)(n / 2), .fuse = n % 2});
        const struct solution found = solver_solve(solver, &request);
        for (int i = 0; i < model->observations.point_count; i++)
            assert_near(found.predictions[i], expected.predictions[i],
                        found.stepper == STEPPER_IMPLICIT ? found.time_part : 1e-13);
        assert_near(found.estimate, expected.estimate,
                    1e-4 * expected.estimate +
                        (found.stepper == STEPPER_IMPLICIT ? found.time_part : 0));
        solver_free(solver);
    }
    solver_free(plain);
    model_release(model);
}

TEST(vector_portable_and_general_paths_agree_to_rounding)
{
    static const char *const ends[] = {"u = 0.5 + t", "u_x = t - 0.3*u"};
    for (int cells = 8; cells <= 26; cells += 2) /* every remainder of every vector width */
        for (int n = 0; n < 24; n++)
            compare_paths(model_of(
                NULL,
                "u_t = 0.5*u_xx + 0.1 + u - 2*u^2 - u^3/3 %s\ninitial = 0.5 + sin(3*x)/4\ntime = "
                "0.2\nobserve = 0, 0.3, 0.95, 1\nh = 1/%d\nleft: %s\nright: %s\nscheme = %s",
                n % 2 ? "- (0.3 + u)*u_x" : "", cells, ends[n / 2 % 2], ends[n / 4 % 2],
                schemes[n / 8]));
    compare_paths(model_of("burgers-fisher", "stepper = implicit\nh = 0.01"));
}

TEST(auto_keeps_cash_karp_while_it_is_cheap)
{
    static const struct {
        const char *statements;
        enum stepper ran;
    } cases[] = {{"h = 0.01", STEPPER_CASH_KARP},
                 {"h = 0.005", STEPPER_IMPLICIT},
                 {"time = 500", STEPPER_IMPLICIT},
                 {"u_t = u_xx - 1e7*r*(u - 0.3)", STEPPER_IMPLICIT}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct study *study = study_of(model_of("fisher", "%s", cases[i].statements));
        assert_int_equal(study->solution.status, SOLVE_DONE);
        assert_int_equal(study->solution.stepper, cases[i].ran);
        study_free(study);
    }
}

TEST(the_fitted_mesh_is_the_coarsest_that_meets_the_bound)
{
    static const char *const names[] = {"fisher", "fitzhugh-nagumo", "burgers", "cell-invasion"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        struct model *model = model_of(names[i], "\n");
        struct solver *solver = solver_new(model);
        const int cells = study_fit_cells(model, solver, NULL);
        for (int fewer = 0; fewer <= 2 && cells - fewer >= LIMIT_MIN_CELLS; fewer += 2)
            assert_true((solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                                      .cells = cells - fewer})
                             .estimate <= model_explored_bound(model)) == !fewer);
        assert_true(cells >= LIMIT_MIN_CELLS);
        solver_free(solver);
        model_release(model);
    }
}

RUN_TESTS(T(the_examples_give_the_reference_values), T(the_observed_orders_are_the_reference_ones),
          T(every_boundary_keeps_the_order_and_the_cover),
          T(the_tableau_meets_the_order_conditions), T(the_stability_limit_is_at_alpha_1_05),
          T(failures_are_explained), T(known_solutions_without_a_formula),
          T(vector_portable_and_general_paths_agree_to_rounding),
          T(auto_keeps_cash_karp_while_it_is_cheap),
          T(the_fitted_mesh_is_the_coarsest_that_meets_the_bound))
