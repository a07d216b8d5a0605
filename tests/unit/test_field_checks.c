/* The residuals of a system: each field has neighbours and a fit of its own. */
#include "support.h"

#include "check/residuals.h"

enum { FIELDS = 12, PLACES = 20, ROWS = FIELDS * PLACES };

static struct model *system_of_fields(void)
{
    struct text text = {0};
    for (int k = 0; k < FIELDS; k++)
        text_format(&text, "u%d_t = D*u%d_xx\ninitial u%d = x\n", k, k, k);
    text_add(&text, "left: no flux\nright: no flux\nD ~ lognormal(0, 1)\ntime = 1\nobserve = 0");
    for (int i = 1; i < PLACES; i++)
        text_format(&text, ", %g", (double)i / PLACES);
    struct model *model = model_of(NULL, "%s", text.data);
    text_free(&text);
    assert_int_equal(model->observations.count, ROWS);
    return model;
}

static void draw_noise(const struct model *model, const gsl_rng *rng, double *values)
{
    for (int i = 0; i < ROWS; i++)
        values[i] = noise_draw(&model->noise, rng);
}

TEST(pure_noise_in_many_fields_is_seldom_doubted)
{
    enum { TRIALS = 600 };
    struct model *model = system_of_fields();
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    double values[ROWS];
    int fits = 0, patterns = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        draw_noise(model, rng, values);
        const struct residuals residuals = {model, values, 1, NULL, 0};
        const struct fit fit = fit_measure(&residuals);
        const struct pattern pattern = pattern_measure(&residuals);
        fits += fit.too_large || fit.outliers > 0;
        patterns += pattern.in_x || pattern.in_t;
    }
    assert_true(fits < 0.01 * TRIALS && patterns < 0.05 * TRIALS);
    gsl_rng_free(rng);
    model_release(model);
}

TEST(fields_at_one_place_are_not_neighbours)
{
    struct model *model = system_of_fields();
    double values[ROWS];
    for (int i = 0; i < ROWS; i++)
        values[i] = i % 2 ? 1 : -1;
    const struct pattern pattern = pattern_measure(&(struct residuals){model, values, 1, NULL, 0});
    assert_false(pattern.in_x || pattern.in_t);
    model_release(model);
}

TEST(one_field_does_not_hide_among_the_others)
{
    struct model *model = system_of_fields();
    double values[ROWS];
    const struct residuals residuals = {model, values, 1, NULL, 0};
    for (int i = 0; i < ROWS; i++)
        values[i] = i / PLACES == 7 ? 1.9 : i % 2 ? 0.8 : -0.8;
    const struct fit fit = fit_measure(&residuals);
    assert_true(fit.too_large && fit.quantity == 7 && fit.worst / PLACES == 7);
    assert_near(fit.fitting_sigma, 1.9, 1e-3);
    const struct pattern pattern = pattern_measure(&residuals);
    assert_true(pattern.in_x && !pattern.in_t && pattern.quantity == 7);
    model_release(model);
}

RUN_TESTS(T(pure_noise_in_many_fields_is_seldom_doubted), T(fields_at_one_place_are_not_neighbours),
          T(one_field_does_not_hide_among_the_others))
