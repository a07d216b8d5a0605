/* Each check writes its message, and returns how it went. */
#include "base/memory.h"
#include "check/residuals.h"
#include "check/ridge.h"
#include "check/standing.h"
#include "infer/run.h"
#include "problem/bound.h"

#include <math.h>

/* The thresholds of Vehtari et al. (2021). */
static const double highest_rhat = 1.01;
static const double fewest_effective = 400;
/* Chains this far apart after a long run have not met once, and four times as long is no cure. */
static const double hopeless_rhat = 1.2;
enum { LONG_RUN = 20000 };

struct findings {
    const struct run *run;
    struct residuals residuals; /* at the best kept draw; without values if there is none */
    struct theta theta;
};

static enum check_state unmade(struct text *out, const struct run *run)
{
    text_add(out, run->status == RUN_FAILED ? "Not checked: the run failed."
                                            : "The run was stopped before it was checked. Let it "
                                              "finish, with fewer iterations if need be.");
    return CHECK_UNMADE;
}

static bool has_few_draws(const struct run *run)
{
    return (double)run->kept * run->model->run.chains < fewest_effective;
}

/* Writes nothing if the diagnostics pass. */
static void find_poor_mixing(struct text *out, const struct run *run)
{
    const struct model *model = run->model;
    const int more = int_min(4 * model->run.iterations, LIMIT_DRAWS / model->run.chains);
    if (has_few_draws(run))
        text_format(out, "Too few draws to judge: %d were kept. Run longer.",
                    run->kept * model->run.chains);
    for (int k = 0; k < model->unknown_count && out->length == 0; k++) {
        const struct summary *summary = &run->summaries[k];
        const char *name = model_unknown(model, k)->name;
        const double effective = fmin(summary->ess_bulk, summary->ess_tail);
        if (!isfinite(summary->rhat + summary->ess_bulk + summary->ess_tail))
            text_format(out,
                        "The chains are stuck in %s. Check its prior and sigma against the data.",
                        name);
        else if (summary->rhat > hopeless_rhat && model->run.iterations >= LONG_RUN)
            text_format(out,
                        "The chains disagree on %s (R-hat %.2f), and more iterations will not "
                        "help. Narrow the priors%s.",
                        name, summary->rhat,
                        run->terrain.count > 1 ? " to one peak" : ", or fix an unknown");
        else if (summary->rhat > highest_rhat)
            text_format(out,
                        "The chains disagree on %s (R-hat %.3f). Try iterations = %d; if that does "
                        "not help, narrow the priors.",
                        name, summary->rhat, more);
        else if (effective < fewest_effective)
            text_format(
                out, "Only %.0f effective draws of %s, where 400 are needed. Try iterations = %d.",
                effective, name, more);
    }
}

static enum check_state check_chains(struct text *out, const struct findings *findings)
{
    const struct run *run = findings->run;
    for (int i = 0; i < run->model->run.chains; i++)
        if (run->chains[i].replaced_at > run->model->run.burn_in) {
            text_format(out,
                        "Chain %d had a point replaced after burn-in, at iteration %s: its solve "
                        "failed on a finer mesh. Start from h = %s.",
                        i + 1, number_count(run->chains[i].replaced_at).text,
                        model_h_text(run->model, run->chains[i].final_cells).text);
            return CHECK_FAILED;
        }
    if (run->terrain.crowded)
        text_format(out,
                    "The posterior has %d peaks or more, too many to weigh. Narrow the priors.",
                    run->terrain.count);
    else if (run->terrain.lost)
        text_add(out, "The posterior is a thin, curved ridge that could not be followed to its "
                      "ends. Fix one of its unknowns, or make their combination the unknown.");
    else
        find_poor_mixing(out, run);
    if (out->length > 0)
        return CHECK_FAILED;
    text_add(out, "The chains agree, with enough effective draws.");
    return CHECK_PASSED;
}

static enum check_state needs_no_mesh(struct text *out)
{
    text_add(out, "The exact solution needs no mesh.");
    return CHECK_PASSED;
}

static enum check_state check_bound(struct text *out, const struct findings *findings)
{
    const struct run *run = findings->run;
    if (run->model->run.forward == FORWARD_EXACT)
        return needs_no_mesh(out);
    if (isnan(run->worst_ratio))
        return unmade(out, run);
    if (run->worst_ratio <= 1) {
        text_add(out, "Every kept draw meets the bound.");
        return CHECK_PASSED;
    }
    text_add(out,
             "The bound was missed, so the mesh may distort the posterior. Set refine = on, or "
             "a smaller h.");
    return CHECK_FAILED;
}

static const char *remedy_for_error(const struct model *model)
{
    if (model->estimator == ESTIMATOR_HEURISTIC)
        return "Do without estimator = heuristic";
    return model->run.refine ? "Try a smaller h, and look for sharp features with converge"
                             : "Set refine = on, or a smaller h";
}

static enum check_state check_audit(struct text *out, const struct findings *findings)
{
    const struct run *run = findings->run;
    const struct audit *audit = &run->audit;
    if (run->model->run.forward == FORWARD_EXACT)
        return needs_no_mesh(out);
    switch (audit->result) {
    case AUDIT_UNMADE: return unmade(out, run);
    case AUDIT_PASSED:
        text_format(out, "%d draws, solved on a finer mesh, are within their estimates%s.",
                    audit->count, run->restart_count ? ", after sampling again" : "");
        return CHECK_PASSED;
    case AUDIT_UNAFFORDABLE:
        text_add(out,
                 "The draws cannot be audited: a finer mesh takes too many steps. Try a larger "
                 "h, or a shorter time.");
        return CHECK_FAILED;
    case AUDIT_SURROGATE_WRONG:
        text_add(out,
                 "The surrogate erred by more than its estimate. Run again with surrogate = off.");
        return CHECK_FAILED;
    default:
        audit_describe(out, run->model, audit);
        text_format(out, ". %s.", remedy_for_error(run->model));
        return CHECK_FAILED;
    }
}

static void name_observation(struct text *out, const struct model *model, int index)
{
    const struct observations *observations = &model->observations;

    const int point = observations->point[index];
    const double x = observations->x[point],
                 t = observations->times[observations_time_of(observations, point)];
    const int line = observations->lines ? observations->lines[index] : 0;
    text_format(out, "%s %d (", line ? "line" : "row", line ? line : index + 1);
    const struct quantity *quantity = &model->quantities[observations->quantity[point]];
    if (model->quantity_count > 1)
        text_format(out, "%s at ", quantity->name);
    if (quantity->has_x)
        text_format(out, "x = %s, ", number_digits(x, 6).text);
    text_format(out, "t = %s)", number_digits(t, 6).text);
}

/* Adds the start of a sentence, and then the quantity if it is about only one. */
static void begin_about(struct text *out, const char *start, const char *link,
                        const struct model *model, int quantity)
{
    text_add(out, start);
    if (quantity != EVERY_QUANTITY)
        text_format(out, "%s%s", link, model->quantities[quantity].name);
}

/* The sigma of the worst row, to which the fit's figures are turned back. */
struct culprit {
    const char *name;
    double value, per_unit; /* and what 1 of a weighed sigma is of it */
    double residual;
};

static struct culprit culprit_of(const struct findings *findings, int row)
{
    const struct model *model = findings->run->model;
    const int index =
        model->quantities[model->observations.quantity[model->observations.point[row]]].sigma;
    const double value = index == NO_SIGMA ? 1 : findings->theta.value[index];
    const double first = findings->residuals.sigma;
    return (struct culprit){
        index == NO_SIGMA ? "sigma" : model->parameters[index].name, value, value / first,
        findings->residuals.values[row] * model_row_sigma(model, &findings->theta, row) / first};
}

static void describe_outliers(struct text *out, const struct model *model, const struct fit *fit,
                              struct culprit culprit)
{
    text_add(out, "The row at ");
    name_observation(out, model, fit->worst);
    text_format(out, " is off by %s%s", model->noise.logarithmic ? "a factor of " : "",
                number_digits(noise_unscaled(&model->noise, culprit.residual), 3).text);
    if (fit->outliers > 1)
        text_format(out, ", the worst of %d", fit->outliers);
    text_format(out, ". The rest fit %s = %s; all need %s. Check the data%s.", culprit.name,
                number_digits(fit->others_sigma * culprit.per_unit, 3).text,
                number_digits(fit->fitting_sigma * culprit.per_unit, 3).text,
                model->noise.kind == NOISE_STUDENT || model->noise.logarithmic
                    ? ""
                    : ", or try noise = student(4)");
}

static enum check_state check_fit(struct text *out, const struct findings *findings)
{
    const struct model *model = findings->run->model;
    if (!findings->residuals.values)
        return unmade(out, findings->run);
    const struct fit fit = fit_measure(&findings->residuals);
    const struct culprit culprit = culprit_of(findings, fit.worst);
    if (fit.outliers > 0) {
        describe_outliers(out, model, &fit, culprit);
    } else if (fit.too_large) {
        begin_about(out, "The model does not fit", " ", model, fit.quantity);
        text_format(out, ": it needs %s = %s, not %s. The worst is ", culprit.name,
                    number_digits(fit.fitting_sigma * culprit.per_unit, 3).text,
                    number_digits(culprit.value, 3).text);
        name_observation(out, model, fit.worst);
        text_format(out, ". Check the model, the data and %s.", culprit.name);
    } else {
        text_add(out, "The residuals are no larger than the noise allows.");
    }
    return fit.outliers > 0 || fit.too_large ? CHECK_FAILED : CHECK_PASSED;
}

static enum check_state check_pattern(struct text *out, const struct findings *findings)
{
    if (!findings->residuals.values)
        return unmade(out, findings->run);
    const struct pattern pattern = pattern_measure(&findings->residuals);
    if (!pattern.in_x && !pattern.in_t) {
        text_add(out, "The residuals show no run in x or t.");
        return CHECK_PASSED;
    }
    begin_about(out, "The residuals", " of ", findings->run->model, pattern.quantity);
    text_format(out,
                " run in %s (correlation %.2f), so the intervals are about %s times "
                "too narrow. Look for what the model lacks.",
                !pattern.in_t  ? "x"
                : pattern.in_x ? "x and t"
                               : "t",
                pattern.correlation, number_digits(pattern.narrowness, 2).text);
    return CHECK_WARNS;
}

static enum standing standing_in(const struct run *run, int k)
{
    return standing_of(&model_unknown(run->model, k)->prior, &run->summaries[k]);
}

static enum check_state too_few_draws(struct text *out)
{
    text_add(out, "Not checked: there are too few draws.");
    return CHECK_UNMADE;
}

static enum check_state check_edge(struct text *out, const struct findings *findings)
{
    const struct run *run = findings->run;
    if (has_few_draws(run))
        return too_few_draws(out);
    for (int k = 0; k < run->model->unknown_count; k++) {
        const struct parameter *unknown = model_unknown(run->model, k);
        const enum standing standing = standing_in(run, k);
        if (standing == STANDING_IN_TAIL)
            text_format(out, "The posterior of %s lies far out in its prior's tail. ",
                        unknown->name);
        else if (standing == STANDING_AT_LOW || standing == STANDING_AT_HIGH)
            text_format(
                out, "The posterior of %s presses on its prior's limit, %s. ", unknown->name,
                number_short(standing == STANDING_AT_LOW ? unknown->prior.low : unknown->prior.high)
                    .text);
    }
    const bool warns = out->length > 0;
    text_add(out, warns ? "Widen the prior, unless it is meant."
                        : "No posterior is at a limit of its prior, or far in a tail.");
    return warns ? CHECK_WARNS : CHECK_PASSED;
}

static enum check_state check_learned(struct text *out, const struct findings *findings)
{
    const struct run *run = findings->run;
    if (has_few_draws(run))
        return too_few_draws(out);
    for (int k = 0; k < run->model->unknown_count; k++)
        if (standing_in(run, k) == STANDING_UNMOVED)
            text_format(out, "%s%s", out->length ? ", " : "The data say next to nothing of ",
                        model_unknown(run->model, k)->name);
    const bool warns = out->length > 0;
    text_add(out, warns ? ": the posterior is the prior. Measure at other places or times."
                        : "The data inform every unknown.");
    return warns ? CHECK_WARNS : CHECK_PASSED;
}

static enum check_state check_ridge(struct text *out, const struct findings *findings)
{
    const struct run *run = findings->run;
    if (has_few_draws(run) || run->terrain.count == 0)
        return too_few_draws(out);
    struct text combination = {0};
    unsigned involved = 0;
    ridge_name(&combination, run->model, run->terrain.draws, run->terrain.draw_count, &involved);
    for (int k = 0; k < run->model->unknown_count; k++)
        if (involved >> k & 1)
            text_format(out, "%s%s",
                        !out->length         ? "The data fix "
                        : involved >> k == 1 ? " and "
                                             : ", ",
                        model_unknown(run->model, k)->name);
    if (involved)
        text_format(out, " only together: %s. Fix one, or measure what tells them apart.",
                    combination.data);
    else
        text_add(out, "No unknowns are fixed only in combination.");
    text_free(&combination);
    return involved ? CHECK_WARNS : CHECK_PASSED;
}

static enum check_state check_peaks(struct text *out, const struct findings *findings)
{
    enum { NAMED_PEAKS = 4 };
    const struct run *run = findings->run;
    const struct terrain *terrain = &run->terrain;
    if (has_few_draws(run) || terrain->count == 0)
        return too_few_draws(out);
    if (terrain->count < 2) {
        text_add(out, "The search found one peak that matters.");
        return CHECK_PASSED;
    }
    text_format(out, "There are %d peaks:", terrain->count);
    for (int n = 0; n < int_min(terrain->count, NAMED_PEAKS); n++) {
        text_format(out, "%s %s%% at ", n ? ";" : "",
                    number_digits(100 * terrain->summits[n].weight, 2).text);
        point_describe(out, run->model, terrain->summits[n].point);
    }
    text_format(out, "%s. A mean may lie between them: read the histograms.",
                terrain->count > NAMED_PEAKS ? "; …" : "");
    return CHECK_WARNS;
}

/* Of two checks that went equally badly, that of lower rank is told: it may cause the other. */
static const struct {
    const char *name;
    enum check_state (*make)(struct text *out, const struct findings *findings);
    int rank;
} kinds[CHECK_COUNT] = {
    [CHECK_CHAINS] = {"chains", check_chains, 4},    [CHECK_BOUND] = {"bound", check_bound, 2},
    [CHECK_AUDIT] = {"audit", check_audit, 1},       [CHECK_FIT] = {"fit", check_fit, 3},
    [CHECK_PATTERN] = {"pattern", check_pattern, 8}, [CHECK_EDGE] = {"edge", check_edge, 7},
    [CHECK_LEARNED] = {"learned", check_learned, 9}, [CHECK_RIDGE] = {"ridge", check_ridge, 6},
    [CHECK_PEAKS] = {"peaks", check_peaks, 5},
};

void checks_make(struct run *run, const struct cancel *cancel)
{
    struct findings findings = {.run = run};
    findings.residuals = run_residuals(run, cancel, &findings.theta);
    for (enum check_id id = 0; id < CHECK_COUNT; id++) {
        struct text message = {0};
        const enum check_state state = kinds[id].make(&message, &findings);
        run->checks[id] = (struct check){kinds[id].name, state, text_take(&message)};
    }
    free(findings.residuals.values);
    free(findings.residuals.slopes);
}

const struct check *checks_worst(const struct run *run)
{
    const struct check *checks = run->checks;
    enum check_id worst = 0;
    for (enum check_id id = 1; id < CHECK_COUNT; id++)
        if (checks[id].state == checks[worst].state ? kinds[id].rank < kinds[worst].rank
                                                    : checks[id].state > checks[worst].state)
            worst = id;
    return checks[worst].state == CHECK_PASSED ? NULL : &checks[worst];
}

const char *check_mark(enum check_state state)
{
    static const char *const marks[] = {
        [CHECK_PASSED] = "✓", [CHECK_WARNS] = "!", [CHECK_UNMADE] = "?", [CHECK_FAILED] = "✗"};
    return marks[state];
}
