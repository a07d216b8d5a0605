/* What a finished run adds up to, in numbers and in words. */
#include "base/memory.h"
#include "infer/run.h"

#include <math.h>

/* The thresholds of Vehtari et al. (2021). */
static const double highest_rhat = 1.01;
static const double fewest_effective = 400;

static void summarise_unknowns(struct run *run)
{
    const struct model *model = run->model;
    const int burn_in = model->run.burn_in, chains = model->run.chains;
    run->kept = int_max(0, run_length(run) - burn_in);
    double *draws = NEW(double, chains * run->kept);
    run->bound = model_bound(model, model_sigma(model));
    for (int k = 0; k < model->unknown_count; k++) {
        for (int chain = 0; chain < chains; chain++)
            for (int i = 0; i < run->kept; i++)
                draws[chain * run->kept + i] = run_draw(run, chain, burn_in + i)[k];
        run->summaries[k] = summarise(draws, chains, run->kept, thread_cores());
        if (model->unknowns[k] == PARAMETER_SIGMA && run->kept > 0)
            run->bound = model_bound(model, run->summaries[k].mean);
    }
    free(draws);
}

static void explain_stop(struct run *run, const struct chain *chain)
{
    const struct model *model = run->model;
    struct text reason = {0};
    run->status = RUN_FAILED;
    if (chain->end == CHAIN_MESH_LIMIT) {
        const struct event *event = &chain->stopped_at;
        error_set(&run->error,
                  "the posterior needs a mesh finer than the limit of %s cells: at h = %s the "
                  "estimate is %s and the bound %s. Raise b or sigma%s, or set refine = off to "
                  "sample without the guarantee",
                  number_count(LIMIT_CELLS).text,
                  number_short(model_h(model, event->cells_before)).text,
                  number_scientific(event->estimate).text, number_scientific(event->bound).text,
                  model->scheme == SCHEME_BACKWARD ? ", use scheme = central" : "");
    } else {
        solution_explain(&reason, model, &chain->lost_to);
        error_set(&run->error, "a chain cannot go on: %s",
                  reason.length ? reason.data : "the likelihood is not finite near its peak");
    }
    text_free(&reason);
}

static void gather_chains(struct run *run)
{
    for (int i = 0; i < run->model->run.chains; i++) {
        const struct chain *chain = &run->chains[i];

        run->cells = int_max(run->cells, chain->final_cells);
        run->worst_ratio = real_max(run->worst_ratio, chain->worst_ratio);
        run->solves += chain->solves;
        failures_add(&run->failures, &chain->failures);
        run->used_surrogate |= chain->interpolated > 0;
        if (run->status == RUN_COMPLETE &&
            (chain->end == CHAIN_MESH_LIMIT || chain->end == CHAIN_LOST))
            explain_stop(run, chain);
        if (chain->audit_failed_at > run->model->run.burn_in)
            notes_add(&run->warnings, "the surrogate failed a spot check after burn-in, so earlier "
                                      "draws may miss the bound; run again with surrogate = off");
    }
}

static void add_warnings(struct run *run)
{
    const struct model *model = run->model;
    if (run->status != RUN_COMPLETE)
        notes_add(&run->warnings, "the run is partial: it stopped after %s of %s iterations",
                  number_count(run_length(run)).text, number_count(model->run.iterations).text);
    if (run->worst_ratio > 1)
        notes_add(&run->warnings,
                  "the bound was missed: a kept draw's estimate is %s%s, so the posterior may be "
                  "distorted; set refine = on or a smaller h",
                  number_digits(run->worst_ratio, 3).text,
                  isinf(run->worst_ratio) ? "" : " times the bound");
    if (run->failures.count > 0 && run->status != RUN_INTERRUPTED) {
        struct text reason = {0};
        solution_explain(&reason, model, &run->failures.first);
        notes_add(&run->warnings,
                  "%s solve%s failed, and those points were rejected; in the first, %s",
                  number_count(run->failures.count).text, run->failures.count == 1 ? "" : "s",
                  reason.length ? reason.data : "the likelihood was not finite");
        text_free(&reason);
    }
    if (run->several_peaks)
        notes_add(&run->warnings,
                  "the posterior has several separate peaks, and chains seldom cross between them; "
                  "narrow the priors, or weigh them with compare");
}

/* NULL if the diagnostics pass. */
static char *mixing_fault(const struct run *run)
{
    const struct model *model = run->model;
    const int more = int_min(4 * model->run.iterations, LIMIT_DRAWS / model->run.chains);
    if ((double)run->kept * model->run.chains < fewest_effective)
        return string_format("Too few draws to judge: %d were kept. Run longer.",
                             run->kept * model->run.chains);
    for (int k = 0; k < model->unknown_count; k++) {
        const struct summary *summary = &run->summaries[k];
        const char *name = model_unknown(model, k)->name;
        const double effective = fmin(summary->ess_bulk, summary->ess_tail);
        if (!isfinite(summary->rhat + summary->ess_bulk + summary->ess_tail))
            return string_format(
                "The chains are stuck in %s. Check its prior and sigma against the data.", name);
        if (summary->rhat > highest_rhat)
            return string_format("The chains disagree on %s (R-hat %.3f). Try iterations = %d; if "
                                 "that does not help, narrow the priors.",
                                 name, summary->rhat, more);
        if (effective < fewest_effective)
            return string_format(
                "Only %.0f effective draws of %s, where 400 are needed. Try iterations = %d.",
                effective, name, more);
    }
    return NULL;
}

void run_conclude(struct run *run)
{
    gather_chains(run);
    summarise_unknowns(run);
    if (run->kept == 0 && run->worst_ratio == 0)
        run->worst_ratio = NAN;
    add_warnings(run);
    run->verdict = run->status == RUN_FAILED
                       ? string_format("The run stopped: %s.", run->error.text)
                       : mixing_fault(run);
    run->mixed = !run->verdict;
    if (!run->verdict && run->worst_ratio > 1)
        run->verdict = string_copy(
            "The chains agree, but the bound was missed. Set refine = on, or a smaller h.");
    if (!run->verdict && run->several_peaks)
        run->verdict = string_copy("The posterior has several peaks, which the chains may weigh "
                                   "wrongly. Narrow the priors.");
    run->trusted = !run->verdict;
    if (run->trusted)
        run->verdict = string_copy(
            run->model->run.forward == FORWARD_EXACT
                ? "The chains agree: the summary can be used."
                : "The chains agree and every draw meets the bound: the summary can be used.");
}
