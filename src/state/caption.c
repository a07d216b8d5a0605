#include "state/caption.h"

#include "base/memory.h"
#include "plot/wording.h"
#include "problem/bound.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum caption_value {
    Q_H,
    Q_CELLS,
    Q_B,
    Q_ALPHA,
    Q_TIME,
    Q_M,
    Q_RHO,
    Q_BOUND,
    Q_LIMIT,
    Q_ESTIMATE,
    Q_ERROR,
    Q_COVER,
    Q_EXCESS,
    Q_STEPS,
    Q_ORDER,
    Q_FALL,
    Q_FIT,
    Q_FACTOR,
    Q_ABF,
    Q_EABF,
    Q_NUMERIC,
    Q_EXACT,
    Q_SHIFT,
    Q_MEAN,
    Q_SD,
    Q_FINAL_H,
    Q_REFINEMENTS,
    Q_WORST,
    Q_RHAT,
    Q_ESS,
    Q_EVIDENCE,
    Q_GAIN,
    Q_WALK,
    Q_TRAVERSE,
    Q_BLOW,
    Q_HOP,
    Q_COUNT
};

/* Sources besides the products. */
enum { FROM_MODEL = PRODUCT_COUNT, FROM_RUN };

static const struct {
    const char *name;
    int source, digits; /* 0 digits: scientific */
} placeholders[Q_COUNT] = {
    [Q_H] = {"h", FROM_MODEL, 4},
    [Q_CELLS] = {"cells", FROM_MODEL, 6},
    [Q_B] = {"b", FROM_MODEL, 4},
    [Q_ALPHA] = {"alpha", FROM_MODEL, 4},
    [Q_TIME] = {"time", FROM_MODEL, 4},
    [Q_M] = {"m", FROM_MODEL, 7},
    [Q_RHO] = {"rho0", FROM_MODEL, 3},
    [Q_BOUND] = {"bound", FROM_MODEL, 0},
    [Q_LIMIT] = {"alpha_limit", FROM_MODEL, 3},
    [Q_ESTIMATE] = {"estimate", PRODUCT_STUDY, 0},
    [Q_ERROR] = {"error", PRODUCT_REFERENCE, 0},
    [Q_COVER] = {"estimate/error", PRODUCT_REFERENCE, 2},
    [Q_EXCESS] = {"estimate/bound", PRODUCT_STUDY, 2},
    [Q_STEPS] = {"steps", PRODUCT_STUDY, 8},
    [Q_ORDER] = {"order", PRODUCT_CONVERGENCE, 3},
    [Q_FALL] = {"fall", PRODUCT_CONVERGENCE, 2},
    [Q_FIT] = {"fit_h", PRODUCT_FIT, 3},
    [Q_FACTOR] = {"bayes_factor", PRODUCT_COMPARISON, 3},
    [Q_ABF] = {"abf", PRODUCT_COMPARISON, 2},
    [Q_EABF] = {"eabf_bound", PRODUCT_COMPARISON, 2},
    [Q_NUMERIC] = {"numeric_mean", PRODUCT_COMPARISON, 5},
    [Q_EXACT] = {"exact_mean", PRODUCT_COMPARISON, 5},
    [Q_SHIFT] = {"shift", PRODUCT_COMPARISON, 2},
    [Q_MEAN] = {"mean", FROM_RUN, 5},
    [Q_SD] = {"sd", FROM_RUN, 2},
    [Q_FINAL_H] = {"final_h", FROM_RUN, 4},
    [Q_REFINEMENTS] = {"refinements", FROM_RUN, 4},
    [Q_WORST] = {"worst_ratio", FROM_RUN, 2},
    [Q_RHAT] = {"rhat", FROM_RUN, 4},
    [Q_ESS] = {"ess", FROM_RUN, 1},
    [Q_EVIDENCE] = {"log_evidence", FROM_RUN, 4},
    [Q_GAIN] = {"evidence_gain", FROM_RUN, 3},
    [Q_WALK] = {"walk", FROM_RUN, 2},
    [Q_TRAVERSE] = {"traverse", FROM_RUN, 2},
    [Q_BLOW] = {"blow", FROM_RUN, 2},
    [Q_HOP] = {"hop", FROM_RUN, 2},
};

static double of_model(const struct model *model, enum caption_value quantity)
{
    const double values[Q_COUNT] = {[Q_H] = model_h(model, model->cells),
                                    [Q_CELLS] = model->cells,
                                    [Q_B] = model->tolerance,
                                    [Q_ALPHA] = model->alpha,
                                    [Q_TIME] = model_end_time(model),
                                    [Q_M] = model->observations.count,
                                    [Q_RHO] = model->noise.peak,
                                    [Q_BOUND] = model_explored_bound(model),
                                    [Q_LIMIT] = CASH_KARP_REACH / 4};
    return values[quantity];
}

static double of_study(const struct study *study, enum caption_value quantity)
{
    const double estimate = study->solution.estimate;
    const double values[Q_COUNT] = {[Q_ESTIMATE] = estimate,
                                    [Q_ERROR] = study->error,
                                    [Q_COVER] = estimate / study->error,
                                    [Q_EXCESS] = estimate / model_explored_bound(study->model),
                                    [Q_STEPS] = (double)study->solution.steps};
    return values[quantity];
}

static double of_comparison(const struct comparison *comparison, enum caption_value quantity)
{
    if (!comparison)
        return NAN;
    const double numeric = comparison->versions[VERSION_NUMERIC].mean[0];
    const struct posterior_version *exact = &comparison->versions[VERSION_REFERENCE];
    const double values[Q_COUNT] = {[Q_FACTOR] = comparison->bayes_factor,
                                    [Q_ABF] = comparison->abf,
                                    [Q_EABF] = comparison->eabf_bound,
                                    [Q_NUMERIC] = numeric,
                                    [Q_EXACT] = exact->mean[0],
                                    [Q_SHIFT] = fabs(numeric - exact->mean[0]) / exact->sd[0]};
    return values[quantity];
}

static double of_run(const struct sampler *sampler, enum caption_value quantity)
{
    const struct run *run = sampler->run;
    const struct summary *first = &run->summaries[0];
    int events = 0;
    free(run_events(run, run_length(run), &events));
    const double values[Q_COUNT] = {[Q_MEAN] = first->mean,
                                    [Q_SD] = first->sd,
                                    [Q_FINAL_H] = model_h(run->model, run->cells),
                                    [Q_REFINEMENTS] = events,
                                    [Q_WORST] = run->worst_ratio,
                                    [Q_RHAT] = first->rhat,
                                    [Q_ESS] = round(first->ess_bulk),
                                    [Q_EVIDENCE] = run->evidence.log,
                                    [Q_GAIN] = sampler_has_rival(sampler)
                                                   ? run->evidence.log - sampler->last_evidence.log
                                                   : NAN,
                                    [Q_WALK] = 100 * run_acceptance(run, MOVE_WALK),
                                    [Q_TRAVERSE] = 100 * run_acceptance(run, MOVE_TRAVERSE),
                                    [Q_BLOW] = 100 * run_acceptance(run, MOVE_BLOW),
                                    [Q_HOP] = 100 * run_acceptance(run, MOVE_HOP)};
    return values[quantity];
}

static double value_of(const struct app *app, enum caption_value quantity)
{
    const struct results *results = &app->results;
    switch (placeholders[quantity].source) {
    case PRODUCT_STUDY:
    case PRODUCT_REFERENCE: return of_study(results->study, quantity);
    case PRODUCT_CONVERGENCE:
        return quantity == Q_ORDER ? convergence_order(results->convergence)
                                   : exp2(convergence_order(results->convergence));
    case PRODUCT_FIT: return results->fit_cells ? model_h(app->model, results->fit_cells) : NAN;
    case PRODUCT_COMPARISON: return of_comparison(results->comparison, quantity);
    case FROM_RUN: return of_run(&app->sampler, quantity);
    default: return of_model(app->model, quantity);
    }
}

static bool is_ready(const struct app *app, int source)
{
    if (source == FROM_RUN)
        return app->sampler.run && app->sampler.run->phase == RUN_OVER;
    return source == FROM_MODEL || app_is_final(app, (enum product)source);
}

struct placeholder {
    const char *start, *end; /* `start` is NULL if there are no more */
    char name[LIMIT_NAME_BYTES + 1];
    enum caption_value quantity; /* Q_COUNT for any other name */
};

static struct placeholder find_placeholder(const char *text)
{
    struct placeholder found = {.start = strchr(text, '{')};
    const char *close = found.start ? strchr(found.start, '}') : NULL;
    if (!close)
        return (struct placeholder){0};
    found.end = close + 1;
    snprintf(found.name, sizeof found.name, "%.*s",
             int_min((int)(close - found.start) - 1, LIMIT_NAME_BYTES), found.start + 1);
    while (found.quantity < Q_COUNT && !string_is(found.name, placeholders[found.quantity].name))
        found.quantity++;
    return found;
}

bool caption_check(const char *caption, const struct model *model, struct error *error)
{
    for (struct placeholder at; (at = find_placeholder(caption)).start; caption = at.end)
        if (at.quantity == Q_COUNT && model_parameter(model, at.name) < 0 &&
            !string_is(at.name, "rule") && !string_is(at.name, "field"))
            return error_set(error,
                             "the caption asks for {%s}, which is neither a parameter nor a "
                             "quantity; pdewalk-problem(5) lists them",
                             at.name);
    return true;
}

product_set caption_needs(const char *caption)
{
    product_set needs = 0;
    for (struct placeholder at; (at = find_placeholder(caption)).start; caption = at.end)
        if (at.quantity < Q_COUNT && placeholders[at.quantity].source < PRODUCT_COUNT)
            needs |= PRODUCT_BIT(placeholders[at.quantity].source);
    return needs;
}

static struct number expand_one(const struct placeholder *placeholder, const struct app *app)
{
    if (placeholder->quantity == Q_COUNT) {
        const int index = model_parameter(app->model, placeholder->name);
        return number_short(index < 0 ? NAN : app->model->theta.value[index]);
    }
    if (!is_ready(app, placeholders[placeholder->quantity].source))
        return (struct number){"…"};
    const double value = value_of(app, placeholder->quantity);
    if (placeholder->quantity == Q_MEAN && app->sampler.run->summaries->sd > 0)
        return number_within(value, app->sampler.run->summaries->sd);
    const int digits = placeholders[placeholder->quantity].digits;
    return digits ? number_digits(value, digits) : number_scientific(value);
}

static bool expand_word(struct text *out, const char *name, const struct app *app)
{
    char *fields = fields_names(app->model, app_shown_fields(app, app->model));
    const char *word = string_is(name, "rule")    ? rule_name(app->model)
                       : string_is(name, "field") ? fields
                                                  : NULL;
    if (word)
        text_add(out, word);
    free(fields);
    return word != NULL;
}

void caption_expand(struct text *out, const char *caption, const struct app *app)
{
    for (struct placeholder at; (at = find_placeholder(caption)).start; caption = at.end) {
        text_add_bytes(out, caption, (size_t)(at.start - caption));
        if (at.quantity < Q_COUNT || model_parameter(app->model, at.name) >= 0 ||
            !expand_word(out, at.name, app))
            text_add(out, expand_one(&at, app).text);
    }
    text_add(out, caption);
}
