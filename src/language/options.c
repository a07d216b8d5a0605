/* The settings that are plain numbers and choices. */
#include "base/ascii.h"
#include "base/memory.h"
#include "expr/parse.h"
#include "language/builder.h"
#include "problem/bound.h"

#include <math.h>
#include <string.h>

/* Each reader leaves its output alone if the setting is not given. */
static bool read_positive(struct builder *builder, enum setting_id id, double *value)
{
    const struct statement *statement = builder_setting(builder, id);
    return !statement || (formula_number(builder, statement, value) &&
                          (*value > 0 || BUILDER_FAIL(builder, statement, statement->value,
                                                      "%s must be above 0, as in %s",
                                                      statement->name, settings[id].example)));
}

static bool read_whole(struct builder *builder, enum setting_id id, double low, double high,
                       double *value)
{
    const struct statement *statement = builder_setting(builder, id);
    if (!statement)
        return true;
    if (!formula_number(builder, statement, value))
        return false;
    return (*value >= low && *value <= high && *value == floor(*value)) ||
           BUILDER_FAIL(builder, statement, statement->value,
                        "%s must be a whole number from %.0f to the limit of %s", statement->name,
                        low, number_count((long long)high).text);
}

static bool read_count(struct builder *builder, enum setting_id id, int low, int high, int *count)
{
    double value = *count;
    if (!read_whole(builder, id, low, high, &value))
        return false;
    *count = (int)value;
    return true;
}

static bool read_choice(struct builder *builder, enum setting_id id, int *choice)
{
    const struct statement *statement = builder_setting(builder, id);
    const char *const *choices = settings[id].choices;
    for (*choice = 0; choices[*choice]; ++*choice)
        if (!statement || ascii_is(statement->value, choices[*choice]))
            return true;
    struct text list = {0};
    for (int i = 0; choices[i]; i++)
        text_format(&list, "%s%s", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    if (statement)
        BUILDER_FAIL(builder, statement, statement->value, "unknown %s '%.40s'; choose %s",
                     statement->name, statement->value, text_string(&list));
    text_free(&list);
    return false;
}

bool options_choose(struct builder *builder)
{
    int chosen[SETTING_COUNT] = {0};
    for (enum setting_id id = 0; id < SETTING_COUNT; id++)
        if (settings[id].kind == KIND_CHOICE && !read_choice(builder, id, &chosen[id]))
            return false;
    struct model *model = builder->model;
    model->scheme = (enum scheme)chosen[SETTING_SCHEME];
    model->equation.geometry = (enum geometry)chosen[SETTING_GEOMETRY];
    model->equation.periodic = chosen[SETTING_ENDS] == ENDS_PERIODIC;
    model->rule = (enum rule)chosen[SETTING_RULE];
    model->estimator = (enum estimator)chosen[SETTING_ESTIMATOR];
    model->stepper = (enum stepper)chosen[SETTING_STEPPER];
    model->run.forward = (enum forward_map)chosen[SETTING_FORWARD];
    model->run.refine = chosen[SETTING_REFINE] == CHOICE_ON;
    model->run.surrogate = chosen[SETTING_SURROGATE] == CHOICE_ON;
    return true;
}

static bool read_domain(struct builder *builder)
{
    struct model *model = builder->model;
    const struct statement *statement = builder_setting(builder, SETTING_DOMAIN);
    model->right = 1;
    if (!statement)
        return true;
    struct numbers ends;
    bool good = formula_list(builder, statement, &ends);
    if (good && (ends.count != 2 || !(ends.values[0] < ends.values[1])))
        good = BUILDER_FAIL(
            builder, statement, statement->value,
            "the domain is two numbers, the left end below the right, as in domain = 0, 1");
    if (good) {
        model->left = ends.values[0];
        model->right = ends.values[1];
        const double length = model->right - model->left;
        if (!(length > 1e-9 * fabs(model->left) && length > 1e-100 && length < 1e100))
            good = BUILDER_FAIL(
                builder, statement, statement->value,
                "this domain is too short or too long for double precision; shift or rescale x");
    }
    free(ends.values);
    return good;
}

static bool read_mesh(struct builder *builder)
{
    struct model *model = builder->model;
    double h = model_h(model, 20);
    if (!read_positive(builder, SETTING_H, &h))
        return false;
    model->cells = model_cells_for(model, h);
    const struct statement *statement = builder_setting(builder, SETTING_H);
    return model->cells <= LIMIT_CELLS ||
           BUILDER_FAIL(builder, statement, statement->value,
                        "this h needs more cells than the limit of %s; the smallest h is %s",
                        number_count(LIMIT_CELLS).text,
                        number_short(1.001 * model_h(model, LIMIT_CELLS)).text);
}

static bool read_noise(struct builder *builder)
{
    struct noise *noise = &builder->model->noise;
    const struct statement *statement = builder_setting(builder, SETTING_NOISE);
    const char *value = statement ? statement->value : "gaussian";
    const bool logistic = ascii_is(value, "logistic");
    *noise = noise_make(logistic ? NOISE_LOGISTIC : NOISE_GAUSSIAN, 0);
    noise->logarithmic = ascii_is(value, "lognormal") || ascii_is(value, "log-normal");
    if (!statement || logistic || noise->logarithmic || ascii_is(value, "gaussian") ||
        ascii_is(value, "normal"))
        return true;
    if (!ascii_starts(value, "student") || expr_name_length(value) != strlen("student"))
        return BUILDER_FAIL(
            builder, statement, value,
            "unknown noise '%.40s'; choose gaussian, lognormal, logistic or student(nu)", value);
    struct numbers degrees;
    bool good = formula_arguments(builder, statement, value + strlen("student"), &degrees);
    if (good && (degrees.count != 1 || degrees.values[0] <= 2 || degrees.values[0] > 1e6))
        good = BUILDER_FAIL(
            builder, statement, value,
            "student(nu) needs nu above 2, so that the noise has a variance, and at most 1e6");
    else if (good)
        *noise = noise_make(NOISE_STUDENT, degrees.values[0]);
    free(degrees.values);
    return good;
}

static bool read_run(struct builder *builder)
{
    struct run_options *run = &builder->model->run;
    double seed = 1;
    run->iterations = 50000;
    run->chains = 4;
    if (!read_count(builder, SETTING_ITERATIONS, 1, LIMIT_DRAWS, &run->iterations) ||
        !read_count(builder, SETTING_CHAINS, 1, LIMIT_CHAINS, &run->chains) ||
        !read_count(builder, SETTING_DATASETS, 0, LIMIT_DATASETS, &run->datasets) ||
        !read_whole(builder, SETTING_SEED, 0, 0x1p53, &seed))
        return false;
    run->seed = (uint64_t)seed;
    run->burn_in = run->iterations / 4;
    if (!read_count(builder, SETTING_BURN_IN, 0, LIMIT_DRAWS, &run->burn_in))
        return false;
    if (run->burn_in >= run->iterations)
        return BUILDER_FAIL(builder, builder_setting(builder, SETTING_BURN_IN), NULL,
                            "burn_in must be below iterations (%d), or no draw is kept",
                            run->iterations);
    return (double)run->iterations * run->chains <= LIMIT_DRAWS ||
           BUILDER_FAIL(builder, builder_setting(builder, SETTING_ITERATIONS), NULL,
                        "iterations times chains is above the limit of %s draws; lower one of them",
                        number_count(LIMIT_DRAWS).text);
}

static const char *text_of(const struct builder *builder, enum setting_id id, const char *fallback)
{
    const struct statement *statement = builder_setting(builder, id);
    return statement ? statement->value : fallback;
}

bool options_build(struct builder *builder)
{
    struct model *model = builder->model;
    model->title = text_of(builder, SETTING_TITLE, "Untitled problem");
    model->about = text_of(builder, SETTING_ABOUT, "");
    model->tolerance = 1.0 / 20;
    model->alpha = 3.0 / 4;
    return read_domain(builder) && read_mesh(builder) &&
           read_positive(builder, SETTING_B, &model->tolerance) &&
           read_positive(builder, SETTING_ALPHA, &model->alpha) && read_noise(builder) &&
           read_run(builder);
}

void options_finish(struct builder *builder)
{
    struct model *model = builder->model;
    if (model->rule == RULE_AUTO)
        model->rule = model->semilinear.in_class && model_has_plain_noise(model) &&
                              measures_are_point_values(model)
                          ? RULE_PAPER
                          : RULE_SHARP;
    if (model->scheme == SCHEME_CENTRAL || model->semilinear.applies)
        return;
    notes_add(&model->warnings,
              "scheme = %s is only for u_t = D*u_xx + F with a constant D and two ends; central is "
              "used instead",
              settings[SETTING_SCHEME].choices[model->scheme]);
    model->scheme = SCHEME_CENTRAL;
}
