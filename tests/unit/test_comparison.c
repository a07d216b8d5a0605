#include "support.h"

#include "compare/eabf.h"
#include "compare/marginal.h"
#include "target/data.h"

static struct comparison *comparison_of(struct model *model)
{
    struct error error;
    struct solver *solver = solver_new(model);
    double *data = data_values(model, solver, NULL, &error);
    struct comparison *comparison =
        comparison_new(&(struct comparison_request){.model = model, .data = data}, &error);
    require(comparison, "%s", error.text);
    free(data);
    solver_free(solver);
    model_release(model);
    return comparison;
}

TEST(bayes_factors_are_the_reference_ones)
{
    static const double factors[][3] = {{0.9880, 0.9971, 0.9993}, {0.814, 0.962, 0.991}};
    for (int n = 0; n < 12; n++) {
        struct comparison *comparison =
            comparison_of(model_of("fisher", "h = 1/%d\nsigma = %g\nsurrogate = %s", 10 << n % 3,
                                   n / 3 % 2 ? 0.0005 : 0.007, n / 6 ? "off" : "auto"));
        assert_near(comparison->bayes_factor, factors[n / 3 % 2][n % 3], 0.002);
        assert_near(comparison->abf, fabs(comparison->bayes_factor - 1) / 2, 1e-12);
        assert_true(comparison->eabf_bound > comparison->abf && comparison->warnings.count == 0);
        comparison_free(comparison);
    }
}

TEST(exact_posteriors_are_the_reference_ones)
{
    static const struct {
        const char *name, *statements;
        double log_z, moments[2][2];
    } cases[] = {{"fisher", "", 25.4311, {{3.99164, 0.03007}}},
                 {"fitzhugh-nagumo", "", 26.5040, {{0.29881, 0.00712}}},
                 {"burgers-fisher", "", 12.685, {{4.573, 0.723}, {5.198, 0.772}}},
                 {"burgers-fisher",
                  "r = 5.5\nr ~ gamma(3.5, 3.5/5.5)\ns = 4.5\ns ~ gamma(3.5, 3.5/4.5)",
                  12.743,
                  {{5.550, 0.718}, {4.177, 1.009}}}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct comparison *comparison =
            comparison_of(model_of(cases[i].name, "%s", cases[i].statements));
        const struct posterior_version *exact = &comparison->versions[VERSION_REFERENCE];
        assert_near(exact->log_evidence, cases[i].log_z, 1e-3);
        for (int k = 0; k < comparison->model->unknown_count; k++) {
            assert_near(exact->mean[k], cases[i].moments[k][0], 0.01 * cases[i].moments[k][1]);
            assert_near(exact->sd[k], cases[i].moments[k][1], 0.01 * cases[i].moments[k][1]);
        }
        comparison_free(comparison);
    }
}

/* One noiseless datum of a constant solution, so that each posterior has a closed form. */
TEST(the_region_is_found_for_awkward_posteriors)
{
    static const struct {
        const char *statements;
        double mean, sd;
    } cases[] = {
        {"exact = a\na = 3\na ~ normal(0, 100)\nsigma = 1e-7", 3, 1e-7}, /* narrow */
        {"exact = a\na = 0\na ~ uniform(0, 50)\nsigma = 1", 0.7978846,
         0.6028103}, /* against a bound */
        {"exact = a\na = 1\na ~ gamma(0.5, 1)\nsigma = 1e5", 0.5,
         0.7071068}, /* skewed, with a pole */
        {"exact = a + c\na = 0\nc = 0\na ~ normal(0, 1)\nc ~ normal(0, 1)\nsigma = 0.02", 0,
         0.7071775}, /* a thin ridge */
        {"exact = abs(a)\na = 2\na ~ normal(0, 1000)\nsigma = 0.01", 0, 2.000025}}; /* two peaks */
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct comparison *comparison = comparison_of(model_of(
            NULL, "u_t = u_xx\ntime = 0.01\nobserve = 0.5\ndraws = 0\n%s", cases[i].statements));
        for (enum version v = 0; v < VERSION_COUNT; v++) {
            assert_near(comparison->versions[v].mean[0], cases[i].mean, 0.002 * cases[i].sd);
            assert_near(comparison->versions[v].sd[0], cases[i].sd, 0.002 * cases[i].sd);
        }
        assert_near(comparison->bayes_factor, 1, 1e-4);
        comparison_free(comparison);
    }
}

TEST(a_finer_mesh_stands_in_for_the_exact_solution)
{
    static const char formula[] = "1/(1 + exp(sqrt(r/6)*x - 5*r*t/6))^2";
    struct comparison *comparison = comparison_of(
        model_of("fisher",
                 "h = 0.1\nsigma = 0.0005\nexact = none\ninitial = %s\nleft: u = %s\nright: u = %s",
                 formula, formula, formula));
    assert_int_equal(comparison->reference, REFERENCE_FINER);
    assert_near(comparison->bayes_factor, 0.814, 0.005);
    comparison_free(comparison);
}

static double height_at(const struct density *curve, double x)
{
    int i = 1;
    while (i + 1 < curve->count && curve->x[i] < x)
        i++;
    const double share = (x - curve->x[i - 1]) / (curve->x[i] - curve->x[i - 1]);
    return curve->y[i - 1] + share * (curve->y[i] - curve->y[i - 1]);
}

/* The share of the mass that is drawn in the wrong place. */
static double misplaced(const struct density *drawn, const struct density *right)
{
    double sum = 0;
    for (int i = 0; i < drawn->count; i++)
        sum += fabs(drawn->y[i] - height_at(right, drawn->x[i])) * (drawn->x[1] - drawn->x[0]);
    return sum / 2;
}

/* Two more unknowns that are all but fixed leave the Bayes factor as quadrature finds it. */
TEST(reweighting_agrees_with_quadrature)
{
    struct comparison *comparison = comparison_of(
        model_of("fisher", "h = 0.1\nsigma = 0.002\nu_t = u_xx + k*u*(1 - u)\nexact = 1/(1 + "
                           "exp(sqrt(k/6)*x - 5*k*t/6))^2\n"
                           "k = r + p + q\np ~ normal(0, 1e-6)\nq ~ normal(0, 1e-6)"));
    struct comparison *plain = comparison_of(model_of("fisher", "h = 0.1\nsigma = 0.002"));
    assert_true(comparison->reweighted && comparison->bayes_factor_error > 0 &&
                comparison->bayes_factor_error < 0.02);
    assert_near(comparison->bayes_factor, plain->bayes_factor, 3 * comparison->bayes_factor_error);
    const struct posterior_version *exact = &plain->versions[VERSION_REFERENCE];
    assert_near(comparison->versions[VERSION_REFERENCE].mean[0], exact->mean[0],
                0.1 * exact->sd[0]);
    for (enum version v = 0; v < VERSION_COUNT; v++) {
        const struct density *drawn = comparison->versions[v].marginal;
        assert_near(misplaced(drawn, plain->versions[v].marginal), 0, 0.03);
        /* The two posteriors lie far enough apart for that to tell them apart. */
        assert_true(misplaced(drawn, plain->versions[!v].marginal) > 0.1);
    }
    comparison_free(comparison);
    comparison_free(plain);
}

TEST(draws_beyond_a_curve_do_not_weigh_on_it)
{
    enum { BINS = 64 };
    double x[BINS], y[BINS];
    for (int i = 0; i < BINS; i++) {
        x[i] = (i + 0.5) / BINS;
        y[i] = 1;
    }
    const struct density flat = {x, y, BINS};
    const double values[] = {-3, 4, 0.5}, weights[] = {100, 100, 1};
    const struct density one_inside = marginal_reweighted(&flat, values, weights, 3),
                         none_inside = marginal_reweighted(&flat, values, weights, 2);
    for (int i = 0; i < BINS; i++) {
        require(fabs(one_inside.y[i] - 1) < 1e-12, "%g in bin %d", one_inside.y[i], i);
        require(none_inside.y[i] == 0, "%g in bin %d", none_inside.y[i], i);
    }
    free(one_inside.x);
    free(one_inside.y);
    free(none_inside.x);
    free(none_inside.y);
}

TEST(the_measured_eabf_is_under_b_on_a_mesh_that_meets_the_bound)
{
    for (int i = 0; i < COUNT_OF(examples); i++) {
        struct model *model = model_of(examples[i], "\n");
        struct solver *solver = solver_new(model);
        struct model *fitted =
            model_of(examples[i], "h = 1/%d\ndatasets = 12", study_fit_cells(model, solver, NULL));
        const struct eabf eabf = eabf_measure(fitted, NULL, NULL);
        assert_int_equal(eabf.datasets, 12);
        assert_true(eabf.mean > 0 && eabf.mean + 3 * eabf.standard_error < fitted->tolerance &&
                    eabf.mean < eabf.bound);
        solver_free(solver);
        model_release(model);
        model_release(fitted);
    }
}

RUN_TESTS(T(bayes_factors_are_the_reference_ones), T(exact_posteriors_are_the_reference_ones),
          T(the_region_is_found_for_awkward_posteriors),
          T(a_finer_mesh_stands_in_for_the_exact_solution), T(reweighting_agrees_with_quadrature),
          T(draws_beyond_a_curve_do_not_weigh_on_it),
          T(the_measured_eabf_is_under_b_on_a_mesh_that_meets_the_bound))
