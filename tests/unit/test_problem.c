#include "problem/bound.h"
#include "support.h"

#include <gsl/gsl_integration.h>

TEST(bad_statements_get_their_cause_and_remedy)
{
    static const char *const cases[][3] = {
        {"u_t = 0*u_xx + u", "is zero", "above 0"},
        {"u_t = -u_xx", "negative", "above 0"},
        {"u_t = r*u", "no u_xx", "add D*u_xx"},
        {"u_t = (x - 0.5)*u_xx", "negative at x = 0.0156", "may vanish"},
        {"u_t = u_xx^2", "linear in u_xx", "write it as"},
        {"u_t = u_xx + (u_xx > 0)", "linear in u_xx", "write it as"},
        {"u_t = u_xx + b*u", "'b' is a setting", "another name"},
        {"h ~ normal(0, 1)", "'h' is a setting", "another name"},
        {"t = 3", "time variable", "time = "},
        {"pi = 3", "the constant", "another name"},
        {"exp = 3", "a function", "another name"},
        {"u_t = u_xx + k*u", "unknown name 'k'", "k = 1"},
        {"u_t = u_xx + 2u", "operator is missing", "2*u"},
        {"r = -1", "outside its prior", "widen the prior"},
        {"r ~ uniform(0, 1)", "outside its prior", "change the value"},
        {"sigam = 0.1", "unknown name 'sigam'", "did you mean 'sigma'?"},
        {"shceme = central", "unknown name 'shceme'", "'scheme'"},
        {"scheme = upwind", "unknown scheme", "central, quasilinear or backward"},
        {"r ~ gama(1, 1)", "unknown prior", "'gamma'"},
        {"r ~ gamma(-1, 1)", "gamma(shape, rate)", "above 0"},
        {"noise = student(2)", "nu above 2", "variance"},
        {"sigma = 0,007", "unexpected ','", "point"},
        {"time = 0,4", "decimal comma", "point"},
        {"observe = 0,1, 0,2", "decimal comma", "point"},
        {"sigma = 0", "above 0", "standard deviation"},
        {"h = 1e-9", "limit of 65,536", "smallest h"},
        {"iterations = 1e12", "limit", "whole number"},
        {"burn_in = 50000", "below iterations", "kept"},
        {"domain = 1, 0", "left end below", "0, 1"},
        {"observe = 2", "outside the domain", "change observe"},
        {"left: u = u", "cannot be used here", "may use"},
        {"left = 0", "boundary is written", "left: u = "},
        {"initial = data", "needs measured rows", "data = FILE"},
        {"p = q\nq = p", "defined by itself", "a number"},
        {"time = r", "constant is needed", "prior"},
        {"h 0.1", "expected '='", "h = "}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model_error error;
        require(!try_model("fisher", cases[i][0], &error), "'%s' was accepted", cases[i][0]);
        assert_contains(error.error.text, "test.pde:");
        assert_contains(error.error.text, cases[i][1]);
        assert_contains(error.error.text, cases[i][2]);
    }
}

TEST(the_caret_stands_under_the_mistake)
{
    struct model_error error;
    assert_null(
        try_model("fisher", "# a comment\n\nu_t = u_xx + λ*u + 2u  # another\nλ = 1", &error));
    assert_contains(error.error.text, "test.pde:3: ");
    assert_contains(error.error.text, "\n  u_t = u_xx + λ*u + 2u\n                      ^");
}

TEST(pasted_characters_mean_what_they_look_like)
{
    struct model *pasted = model_of("fisher", "u_t\u00A0= u_xx − r × u²\nσ = 2e−3"),
                 *typed = model_of("fisher", "u_t = u_xx - r * u^2\nsigma = 2e-3");
    char *a = model_text(pasted, MODEL_TEXT_ALL, NULL),
         *b = model_text(typed, MODEL_TEXT_ALL, NULL);
    assert_string_equal(a, b);
    free(a);
    free(b);
    model_release(pasted);
    model_release(typed);
}

TEST(defaults_and_later_statements)
{
    struct model *model =
        model_of(NULL, "h = 1\ntime = 2\nk = 2*c\nu_t = k*u_xx\nc ~ uniform(1, 3)\ninitial = "
                       "x\ndomain = 0, 9\n" NO_FLUX "h = none\nspare = 1");
    assert_int_equal(model->cells, 20);
    assert_int_equal(model->observations.count, 8);
    assert_near(model->observations.x[0], 1, 1e-15);
    assert_int_equal(model->unknown_count, 1);
    assert_near(model->theta.value[model_parameter(model, "c")], 2, 1e-15);
    assert_int_equal(model->run.burn_in, 12500);
    assert_near(model_sigma(model), 0.01, 0);
    assert_true(has_note(&model->warnings, "spare has no effect"));
    assert_int_equal(model_cells_for(model, 0.9), 10);
    assert_int_equal(model_cells_for(model, 0.85), 12);
    assert_int_equal(model_cells_for(model, 100), 8);
    for (int cells = 8; cells < 3000; cells += 2) {
        struct model *again =
            model_of(NULL, "u_t = u_xx\nexact = 1\ntime = 1\ndomain = 0, pi\nh = %.9g",
                     M_PI / cells * (1 + 1e-8));
        struct model_error error;
        char *statement = string_format("h = %s", model_h_text(again, cells).text);
        struct model *shown = model_with(again, statement, &error);
        assert_int_equal(shown->cells, cells);
        free(statement);
        model_release(shown);
        model_release(again);
    }
    model_release(model);
}

TEST(the_bound_follows_the_noise)
{
    static const struct {
        const char *name, *noise;
        double bound;
    } cases[] = {{"fisher", "gaussian", 1.0966e-4},
                 {"burgers-fisher", "gaussian", 6.2666e-4},
                 {"fisher", "logistic", 0.007 / 8 / 20 / (M_PI / 4 / 1.7320508075688772)},
                 {"fisher", "student(3)", 0.007 / 8 / 20 / (2 / M_PI)}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model *model = model_of(cases[i].name, "noise = %s", cases[i].noise);
        assert_near(model_explored_bound(model), cases[i].bound, 5e-9);
        model_release(model);
    }
}

static double integrate(double (*function)(double, void *), void *context, double low, double high)
{
    gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(1000);
    double result, error;
    gsl_integration_qags(&(gsl_function){function, context}, low, high, 1e-10, 1e-10, 1000,
                         workspace, &result, &error);
    gsl_integration_workspace_free(workspace);
    return result;
}

static double noise_density(double z, void *noise)
{
    return exp(noise_log_likelihood(noise, 2, &z, 1, 0));
}

static double noise_spread(double z, void *noise)
{
    return z * z * noise_density(z, noise);
}

TEST(each_noise_is_a_density_of_sd_sigma)
{
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    for (enum noise_kind kind = NOISE_GAUSSIAN; kind <= NOISE_STUDENT; kind++) {
        struct noise noise = noise_make(kind, 9);
        assert_near(integrate(noise_density, &noise, -200, 200), 1, 1e-7);
        assert_near(integrate(noise_spread, &noise, -200, 200), 4, 1e-6);
        double squares = 0;
        for (int i = 0; i < 100000; i++)
            squares += pow(noise_draw(&noise, rng), 2) / 100000;
        assert_near(squares, 1, 0.03);
    }
    gsl_rng_free(rng);
}

static double prior_density(double x, void *prior)
{
    return exp(prior_log_density(prior, x));
}

TEST(each_prior_agrees_with_its_quantiles_and_draws)
{
    static const char *const priors[] = {
        "gamma(3, 2)",    "beta(2, 3.5)",         "normal(-1, 2)", "lognormal(1, 0.5)",
        "uniform(-2, 5)", "loguniform(0.01, 10)", "halfnormal(3)"};
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    for (int i = 0; i < COUNT_OF(priors); i++) {
        struct model *model = model_of("fisher", "r = none\nr ~ %s", priors[i]);
        struct prior prior = model_unknown(model, 0)->prior;
        const double low = prior_quantile(&prior, 0.1), high = prior_quantile(&prior, 0.7);
        assert_near(integrate(prior_density, &prior, low, high), 0.6, 1e-7);
        assert_near(prior_from_free(&prior, prior_to_free(&prior, high)), high, 1e-12);
        const double z = prior_to_free(&prior, low);
        assert_near(prior_stretch(&prior, low),
                    (prior_from_free(&prior, z + 1e-6) - prior_from_free(&prior, z - 1e-6)) / 2e-6,
                    1e-7);
        double below = 0;
        for (int n = 0; n < 40000; n++)
            below += (prior_draw(&prior, rng) < high) / 40000.0;
        assert_near(below, 0.7, 0.01);
        model_release(model);
    }
    gsl_rng_free(rng);
}

TEST(an_exact_solution_is_checked)
{
    static const struct {
        const char *statements;
        enum exact_state verdict;
        const char *part;
    } cases[] = {{"u_t = u_xx + r*u*(1 - 1.001*u)", EXACT_WRONG, "the equation"},
                 {"initial = 0.25", EXACT_WRONG, "initial condition"},
                 {"right: u_x = 0", EXACT_WRONG, "right boundary"},
                 {"r = 6\nexact = 1/(1 + exp(x - 5*t))^2", EXACT_HERE_ONLY, "other values"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct model *model = model_of("fisher", "%s", cases[i].statements);
        assert_int_equal(model->exact, cases[i].verdict);
        assert_true(has_note(&model->warnings, cases[i].part));
        model_release(model);
    }
    for (int i = 0; i < COUNT_OF(examples); i++) {
        struct model *model = model_of(examples[i], "left: u_x = exact");
        assert_int_equal(model->exact, EXACT_FITS);
        assert_int_equal(model->warnings.count, 0);
        model_release(model);
    }
}

static char *random_title(const gsl_rng *rng)
{
    static const char *const pieces[] = {"a", " ",    "#",     " # ",    "\"", "\\",
                                         ",", ";",    "=",     "-1",     "@",  "σ",
                                         "−", "none", "\\x41", "\u00A0", "<b>"};
    struct text title = {0};
    text_add(&title, "T");
    for (unsigned long n = gsl_rng_uniform_int(rng, 8); n > 0; n--)
        text_add(&title, pieces[gsl_rng_uniform_int(rng, COUNT_OF(pieces))]);
    return text_take(&title);
}

TEST(show_then_load_changes_nothing)
{
    static const char *const bases[] = {"fisher", "burgers-fisher", "allen-cahn", "heat-robin",
                                        "cell-invasion"};
    static const char *const changes[] = {"b = 1/7",
                                          "noise = student(5)",
                                          "sigma ~ lognormal(-4, 1)",
                                          "seed = 9007199254740992",
                                          "scheme = backward",
                                          "u_t = 2*u_xx − θ*u\nθ = 0.1",
                                          "spare = 2",
                                          "right: u_x = -u^3",
                                          "about = none",
                                          "chains = 2"};
    gsl_rng *rng = random_stream(3, RANDOM_NOISE, 0);
    for (int trial = 0; trial < 200; trial++) {
        struct model *base = model_of(bases[trial % COUNT_OF(bases)], "%s\n%s",
                                      changes[gsl_rng_uniform_int(rng, COUNT_OF(changes))],
                                      changes[gsl_rng_uniform_int(rng, COUNT_OF(changes))]);
        struct model_error error;
        char *title = random_title(rng), *statement = string_format("title = %s", title);
        struct model *first = model_with(base, statement, &error);
        assert_string_equal(first->title, string_trim(title));
        char *shown = model_text(first, MODEL_TEXT_ALL, NULL);
        struct model *second = model_of(NULL, "%s", shown);
        char *again = model_text(second, MODEL_TEXT_ALL, NULL);
        assert_string_equal(again, shown);
        assert_string_equal(second->title, first->title);
        assert_memory_equal(&second->theta, &first->theta, sizeof first->theta);
        assert_true(second->run.seed == first->run.seed && second->cells == first->cells &&
                    second->observations.count == first->observations.count);
        free(title);
        free(statement);
        free(shown);
        free(again);
        model_release(base);
        model_release(first);
        model_release(second);
    }
    gsl_rng_free(rng);
}

RUN_TESTS(T(bad_statements_get_their_cause_and_remedy), T(the_caret_stands_under_the_mistake),
          T(pasted_characters_mean_what_they_look_like), T(defaults_and_later_statements),
          T(the_bound_follows_the_noise), T(each_noise_is_a_density_of_sd_sigma),
          T(each_prior_agrees_with_its_quantiles_and_draws), T(an_exact_solution_is_checked),
          T(show_then_load_changes_nothing))
