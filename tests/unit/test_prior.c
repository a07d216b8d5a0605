/* Priors at the extremes of their arguments, and sigma's where it is cut off. */
#include "support.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_integration.h>

static struct prior prior_of(const char *name, const char *family, double a, double b)
{
    struct model *model =
        model_of("fisher", "%s = none\n%s ~ %s(%.17g, %.17g)", name, name, family, a, b);
    const struct prior prior = model->parameters[model_parameter(model, name)].prior;
    model_release(model);
    return prior;
}

static double free_density(double z, void *prior)
{
    const double x = prior_from_free(prior, z);
    return exp(prior_log_density(prior, x) + log(prior_stretch(prior, x)));
}

static double mass_between(struct prior prior, double from, double to)
{
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(1024);
    const double mass =
        gsl_integration_glfixed(&(gsl_function){free_density, &prior}, prior_to_free(&prior, from),
                                prior_to_free(&prior, to), rule);
    gsl_integration_glfixed_table_free(rule);
    return mass;
}

/* The density, the quantiles and the draws are three separate computations. */
static void check_agreement(struct prior prior, double tolerance)
{
    enum { DRAWS = 2000 };
    static const double levels[] = {0.002, 0.3, 0.5, 0.998};
    for (int i = 1; i < COUNT_OF(levels); i++) {
        const double mass = mass_between(prior, prior_quantile(&prior, levels[i - 1]),
                                         prior_quantile(&prior, levels[i]));
        require(fabs(mass - (levels[i] - levels[i - 1])) <= tolerance,
                "%s(%g, %g) has %.9g between its quantiles %g and %g", prior.family->name, prior.a,
                prior.b, mass, levels[i - 1], levels[i]);
    }
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    const double quantile = prior_quantile(&prior, 0.3);
    double below = 0;
    for (int n = 0; n < DRAWS; n++)
        below += (prior_draw(&prior, rng) < quantile) / (double)DRAWS;
    assert_near(below, 0.3, 4.5 * sqrt(0.3 * 0.7 / DRAWS));
    gsl_rng_free(rng);
}

/* They lie on both sides of each change of method. */
static const double shapes[] = {0.02, 0.5, 1,     7,   300,  9999, 1e4,
                                2e5,  1e6, 9.9e6, 1e7, 1e10, 1e12, 1e18};

TEST(a_gamma_prior_of_any_shape_is_right)
{
    for (int i = 0; i < COUNT_OF(shapes); i++) {
        check_agreement(prior_of("r", "gamma", shapes[i], shapes[i] / 4), 1e-5);
        check_agreement(prior_of("r", "gamma", shapes[i], 1e-30), 1e-5);
    }
}

/* Near 1 the sd is sqrt(b)/a. Doubles there cannot hold a quantile to the tolerance once that is
 * under 1e-9, nor any of the upper ones for the smallest b. */
TEST(a_beta_prior_of_any_shapes_is_right)
{
    for (int i = 0; i < COUNT_OF(shapes); i++)
        for (int j = 1; j < COUNT_OF(shapes); j++)
            if (shapes[i] <= 1e9 * sqrt(shapes[j]))
                check_agreement(prior_of("r", "beta", shapes[i], shapes[j]), 1e-5);
}

TEST(absurd_shapes_still_give_ordered_quantiles_inside_the_support)
{
    static const double absurd[] = {1e-300, 1e-9, 1e-3, 1, 5e3, 1e6, 1e40, 1e300};
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    for (int i = 0; i < COUNT_OF(absurd); i++)
        for (int j = 0; j < 2 * COUNT_OF(absurd); j++) {
            const struct prior prior =
                prior_of("r", j % 2 ? "beta" : "gamma", absurd[i], absurd[j / 2]);
            const double low = prior_quantile(&prior, 0.002), high = prior_quantile(&prior, 0.998);
            const double draw = prior_draw(&prior, rng);
            assert_true(0 < low && low <= high && high < prior.high);
            assert_true(0 < draw && draw < prior.high);
            assert_true(prior_log_density(&prior, low) < INFINITY);
        }
    gsl_rng_free(rng);
}

TEST(medians_have_their_known_values)
{
    struct prior prior = prior_of("r", "beta", 1e6, 1e6);
    assert_near(prior_quantile(&prior, 0.5), 0.5, 1e-15);
    prior = prior_of("r", "beta", 0.01, 1);
    assert_near(prior_quantile(&prior, 0.5) / pow(0.5, 100), 1, 1e-10);
    prior = prior_of("r", "beta", 1e9, 1);
    assert_near(prior_quantile(&prior, 0.5), pow(0.5, 1e-9), 1e-15);
    prior = prior_of("r", "beta", 1e300, 300);
    assert_near(prior_quantile(&prior, 0.5), 1, 1e-15);
    prior = prior_of("r", "gamma", 1e6, 1);
    assert_near(prior_quantile(&prior, 0.5), 1e6 - 1.0 / 3, 1e-5);
}

TEST(the_prior_of_sigma_is_a_density_on_what_is_left_of_it)
{
    const struct prior flat = prior_of("sigma", "uniform", -0.02, 0.03);
    assert_near(exp(prior_log_density(&flat, 0.01)), 1 / 0.03, 1e-10);
    assert_near(prior_quantile(&flat, 0.5), 0.015, 1e-15);
    check_agreement(flat, 1e-9);

    const struct prior bell = prior_of("sigma", "normal", 0.01, 0.02);
    const double kept = gsl_cdf_ugaussian_P(0.5);
    assert_near(exp(prior_log_density(&bell, 0.01)), 1 / (0.02 * sqrt(2 * M_PI) * kept), 1e-10);
    assert_near(gsl_cdf_gaussian_Q(prior_quantile(&bell, 0.5) - 0.01, 0.02), kept / 2, 1e-12);
    check_agreement(bell, 1e-9);

    const struct prior whole = prior_of("r", "uniform", -0.02, 0.03);
    assert_near(exp(prior_log_density(&whole, -0.01)), 1 / 0.05, 1e-10);
}

TEST(every_family_that_reaches_below_zero_can_be_cut_there)
{
    for (const struct prior_family *family = prior_families; family->name; family++) {
        struct prior prior = {.family = family, .a = -1, .b = 2};
        if (family->prepare(&prior, prior.a, prior.b) && prior.low < 0)
            assert_non_null(family->cut_at_zero);
    }
}

RUN_TESTS(T(a_gamma_prior_of_any_shape_is_right), T(a_beta_prior_of_any_shapes_is_right),
          T(absurd_shapes_still_give_ordered_quantiles_inside_the_support),
          T(medians_have_their_known_values),
          T(the_prior_of_sigma_is_a_density_on_what_is_left_of_it),
          T(every_family_that_reaches_below_zero_can_be_cut_there))
