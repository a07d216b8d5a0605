/* The product's promise: the estimate is at least the error, and not much more. */
#include "support.h"

enum { DRAWS = 1000 };

static const char *const steppers[] = {"cash-karp", "implicit"};

/* Draws the unknowns from their priors, h from 0.1 to 0.025, and t from 0.05 to 0.5. */
static void check_cover(const char *name, const char *scheme, const char *stepper,
                        double highest_median)
{
    struct model *base = model_of(name, "scheme = %s\nstepper = %s", scheme, stepper);
    gsl_rng *rng = random_stream(1, RANDOM_DATASET, 0);
    double ratios[DRAWS];
    int short_of = 0;
    for (int n = 0; n < DRAWS; n++) {
        const int cells = 10 << n % 3;
        struct text statements = {0};
        text_format(&statements, "h = 1/%d\ntime = %.17g\n", cells,
                    0.05 + 0.45 * gsl_rng_uniform(rng));
        for (int k = 0; k < base->unknown_count; k++)
            text_format(&statements, "%s = %.17g\n", model_unknown(base, k)->name,
                        prior_draw(&model_unknown(base, k)->prior, rng));
        struct model_error error;
        struct study *study = study_of(model_with(base, statements.data, &error));
        assert_int_equal(study->reference, REFERENCE_EXACT);
        ratios[n] = study->solution.estimate / study->error;
        require(ratios[n] >= 1 || cells < 20, "ratio %g with\n%s", ratios[n], statements.data);
        short_of += ratios[n] < 1;
        study_free(study);
        text_free(&statements);
    }
    doubles_sort(ratios, DRAWS);
    print_message("%-16s %-12s %-10s least %.2f, median %.2f\n", name, scheme, stepper, ratios[0],
                  ratios[DRAWS / 2]);
    assert_true(short_of <= DRAWS * 2 / 1000);
    assert_true(ratios[DRAWS / 2] <= highest_median);
    gsl_rng_free(rng);
    model_release(base);
}

TEST(it_covers_the_error_over_the_priors)
{
    for (int stepper = 0; stepper < COUNT_OF(steppers); stepper++) {
        for (int i = 0; i < COUNT_OF(examples); i++) {
            check_cover(examples[i], "quasilinear", steppers[stepper], 2);
            check_cover(examples[i], "central", steppers[stepper], 2);
        }
        check_cover("burgers-fisher", "backward", steppers[stepper], 4);
    }
}

TEST(it_covers_the_error_on_fine_meshes)
{
    for (int n = 0; n < 9; n++) {
        struct study *study = study_of(model_of(examples[n % 3], "h = 1/%d", 200 << 2 * (n / 3)));
        assert_int_equal(study->solution.stepper, STEPPER_IMPLICIT);
        assert_near(study->solution.estimate / study->error, 1.5, 0.1);
        study_free(study);
    }
}

TEST(it_never_reads_the_exact_solution)
{
    static const char formula[] = "1/(1 + exp(sqrt(r/6)*x - 5*r*t/6))^2";
    struct study *with = study_of(model_of("fisher", "\n"));
    struct study *without =
        study_of(model_of("fisher", "exact = none\ninitial = %s\nleft: u = %s\nright: u = %s",
                          formula, formula, formula));
    assert_true(with->solution.estimate == without->solution.estimate);
    assert_int_equal(without->reference, REFERENCE_FINER);
    assert_near(without->error, with->error, 0.02 * with->error);
    study_free(with);
    study_free(without);
}

TEST(it_does_not_depend_on_the_units)
{
    for (int i = 0; i < COUNT_OF(steppers); i++) {
        struct study *plain =
            study_of(model_of("fisher", "observe = 0.33\nstepper = %s", steppers[i]));
        struct study *scaled =
            study_of(model_of("fisher",
                              "domain = 0, 2000\nh = 100\nobserve = 660\ntime = 24\nstepper = "
                              "%s\nu_t = (4e6*u_xx + r*u*(1 - u/1e-3))/60\n"
                              "exact = 1e-3/(1 + exp(sqrt(r/6)*x/2000 - 5*r*t/360))^2",
                              steppers[i]));
        assert_near(scaled->solution.estimate / plain->solution.estimate, 1e-3, 1e-7);
        study_free(plain);
        study_free(scaled);
    }
}

TEST(the_heuristic_estimate_is_the_papers)
{
    struct study *study =
        study_of(model_of("fitzhugh-nagumo", "estimator = heuristic\nh = 0.0125"));
    assert_near(study->solution.estimate / study->error, 554, 10);
    assert_true(study_within_bound(study));
    study_free(study);
}

/* Each defeats plain Richardson extrapolation, or a plain sum of local errors, in its own way. */
TEST(it_covers_what_the_mesh_or_the_steps_barely_see)
{
    static const char *const problems[] = {
        "u_t = u_xx\ninitial = x < 0.3137\ntime = 0.05\n" NO_FLUX,
        "u_t = u_xx\ninitial = x < 0.3\ntime = 0.05\n" NO_FLUX,
        "u_t = u_xx\ninitial = exp(-((x - 0.512)/0.002)^2)\ntime = 0.02\n" NO_FLUX,
        "u_t = u_xx\ninitial = max(0, 0.2 - abs(x - 0.437))\ntime = 0.01\n" ZERO_ENDS,
        "u_t = u_xx\ninitial = 1\ntime = 0.001, 0.1\n" ZERO_ENDS,
        "u_t = 1e-4*u_xx\nexact = exp(-1e-4*(20*pi)^2*t)*sin(20*pi*x)\ntime = 1",
        "u_t = u_xx + 100*exp(-((x - 0.512)/0.003)^2)\ninitial = 0\ntime = 0.2\n" ZERO_ENDS,
        "u_t = u_xx + (x < 0.33)\ninitial = 0\ntime = 0.3\n" ZERO_ENDS,
        "u_t = u_xx - 1e4*(u - cos(x + t))\ninitial = cos(x)\ntime = 0.1\n" NO_FLUX,
        "u_t = u_xx\ninitial = 0\nleft: u = if(t < 0.1, 1, 0)\nright: u_x = 0\ntime = 0.1, 0.3 - "
        "0.1, 0.2",
        "u_t = u_xx\ninitial = 0\nleft: u = sin(200*t)\nright: u = 0\ntime = 0.5",
        "u_t = 1e-3*u_xx + exp(-((t - 0.5)/0.002)^2)\nexact = 0.001*sqrt(pi)*erfc((0.5 - "
        "t)/0.002)\ntime = 1\n" NO_FLUX,
        "u_t = 1e-3*u_xx + (t > 0.5)*(t < 0.5001)\nexact = min(max(t - 0.5, 0), 0.0001)\ntime = "
        "1\n" NO_FLUX,
        "u_t = 0.01*u_xx + cos(100*t)\nexact = sin(100*t)/100\ntime = 1\n" NO_FLUX,
        "u_t = 1e-6*u_xx + 0.95*u^2\nexact = 1/(1 - 0.95*t)\ntime = 1\n" NO_FLUX,
        "u_t = u_xx + 30*u*(1 - u)\nexact = 1/(1 + 1e12*exp(-30*t))\ntime = 0.9\n" NO_FLUX,
        "u_t = 0.05*u_xx + (u > 0.3)*(1 - u)\ninitial = exp(-30*x^2)\ntime = 0.7\n" NO_FLUX,
        "u_t = 1e-3*u_xx + u*(1 - u)\ninitial = exp(-400*x^2)\ntime = 12\n" NO_FLUX,
        "u_t = u_xx\ninitial = 0\nleft: u_x = 1000*(u - 1)\nright: u_x = -5*u^4\ntime = 0.3",
        "u_t = u_xx\nexact = erfc(x/(2*sqrt(t)))\ntime = 0.1",
        "u_t = u_xx\nexact = x^2 + 2*t\ntime = 1",
    };
    static const int meshes[] = {8, 10, 14, 20, 30, 64};
    for (int n = 0; n < COUNT_OF(problems) * COUNT_OF(meshes) * 2; n++) {
        const char *problem = problems[n / 2 / COUNT_OF(meshes)];
        struct study *study = study_of(model_of(NULL, "%s\nh = 1/%d\nstepper = %s", problem,
                                                meshes[n / 2 % COUNT_OF(meshes)], steppers[n % 2]));
        /* A front that is wrong by a tenth of its height may be disowned; nothing else may. */
        const bool lost = study->solution.doubt == DOUBT_THRESHOLD && study->error > 0.1;
        require((isfinite(study->solution.estimate) || lost) &&
                    study->solution.estimate >= study->error,
                "estimate %g, error %g, on %d cells with %s, for\n%s", study->solution.estimate,
                study->error, study->solution.cells, steppers[n % 2], problem);
        study_free(study);
    }
}

#define ANY(choices) (choices)[gsl_rng_uniform_int(rng, COUNT_OF(choices))]

/* Mismatched corners, layers and fronts on meshes that barely resolve them. */
TEST(it_covers_the_error_of_random_problems)
{
    static const char *const terms[] = {
        "u*(1 - u)", "sin(3*u)",     "-u*u_x",    "u_x", "exp(-20*(x - 0.4)^2)*cos(5*t)",
        "(u - u^3)", "-u/(1 + u^2)", "0.1*u_x^2", "x*u", "abs(u - 0.5)"};
    static const char *const starts[] = {
        "sin(pi*x)",     "x",          "exp(-30*(x - 0.6)^2)", "1", "(0.5 + cos(7*x))",
        "abs(x - 0.37)", "(x > 0.55)", "tanh(20*(x - 0.3))"};
    static const char *const ends[] = {"u = 0.7", "u = 0",     "u = -0.5*sin(4*t)",
                                       "u_x = 0", "u_x = 0.6", "u_x = 3*(1 - 2*x)*(u - 0.4)"};
    static const char *const schemes[] = {"central", "quasilinear", "backward"};
    static const int meshes[] = {8, 10, 16, 20, 30, 40, 64};
    gsl_rng *rng = random_stream(1, RANDOM_DATASET, 1);
    int judged = 0;
    for (int n = 0; n < 1000; n++) {
        struct text text = {0};
        text_format(&text, "u_t = %g*u_xx", pow(10, 2.3 * gsl_rng_uniform(rng) - 2));
        for (int term = 0; term < 2; term++) {
            text_format(&text, " + %g", 4 * gsl_rng_uniform(rng));
            text_format(&text, "*%s", ANY(terms));
        }
        text_format(&text, "\ninitial = 0.7*%s", ANY(starts));
        text_format(&text, "\nleft: %s", ANY(ends));
        text_format(&text, "\nright: %s", ANY(ends));
        text_format(&text, "\ntime = %g\nh = 1/%d\nscheme = %s\nstepper = %s",
                    pow(10, 1.8 * gsl_rng_uniform(rng) - 1.5), meshes[n % 7], schemes[n % 3],
                    steppers[n % 2]);
        struct study *study = study_of(model_of(NULL, "%s", text.data));
        require(!(study->solution.estimate < study->error), "estimate %g, error %g, for\n%s",
                study->solution.estimate, study->error, text.data);
        judged += isfinite(study->solution.estimate + study->error);
        study_free(study);
        text_free(&text);
    }
    assert_true(judged > 750);
    gsl_rng_free(rng);
}

RUN_TESTS(T(it_covers_the_error_of_random_problems), T(it_covers_the_error_over_the_priors),
          T(it_covers_the_error_on_fine_meshes), T(it_never_reads_the_exact_solution),
          T(it_does_not_depend_on_the_units), T(the_heuristic_estimate_is_the_papers),
          T(it_covers_what_the_mesh_or_the_steps_barely_see))
