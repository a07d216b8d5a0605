/* Whole runs on data drawn from the model itself: how often does a check cry wolf? */
#pragma once

#include "support.h"

struct false_alarms {
    int runs, untrusted, patterns, restarts;
};

/* Designs, noise laws and a fixed or unknown sigma take turns, and the truth is drawn from the
 * prior. The chains are short: neither `fit` nor `audit` needs many draws. */
static struct false_alarms count_false_alarms(int runs)
{
    static const char *const designs[] = {
        "observe = 0.5", "observe = 0.2, 0.5, 0.8", "",
        "time = 0.1, 0.2, 0.3, 0.4\nobserve = 0.1, 0.15, 0.4, 0.45, 0.6, 0.9",
        "time = 0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.28, 0.32, 0.36, 0.4\nobserve = 0.3, 0.7"};
    static const char *const laws[] = {"gaussian", "logistic", "student(4)"};
    struct model *base = model_of("fisher", "sigma ~ lognormal(-4, 0.5)");
    gsl_rng *rng = random_stream(1, RANDOM_DATASET, 0);
    struct false_alarms alarms = {.runs = runs};
    for (int n = 0; n < runs; n++) {
        const double r = prior_draw(&model_unknown(base, 0)->prior, rng),
                     sigma = prior_draw(&model_unknown(base, 1)->prior, rng);
        struct run *run = run_of(model_of(
            "fisher",
            "r = %.17g\nsigma = %.17g\n%s\nnoise = %s\n%s\ndraws = none\nseed = %d\nchains = 1\n"
            "iterations = 3000",
            r, sigma, n % 2 ? "sigma ~ lognormal(-4, 0.5)" : "", laws[n % COUNT_OF(laws)],
            designs[n % COUNT_OF(designs)], n));
        alarms.untrusted += run->checks[CHECK_FIT].state != CHECK_PASSED ||
                            run->checks[CHECK_AUDIT].state != CHECK_PASSED;
        alarms.patterns += run->checks[CHECK_PATTERN].state != CHECK_PASSED;
        alarms.restarts += run->restart_count > 0;
        run_free(run);
    }
    print_message("of %d right runs, %d lost to fit or audit, %d had a pattern, %d began again\n",
                  runs, alarms.untrusted, alarms.patterns, alarms.restarts);
    gsl_rng_free(rng);
    model_release(base);
    return alarms;
}
