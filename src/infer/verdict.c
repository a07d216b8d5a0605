/* What a finished run adds up to, in numbers and in words. */
#include "base/memory.h"
#include "infer/run.h"
#include "problem/bound.h"

#include <math.h>

static void summarise_unknowns(struct run *run)
{
    const struct model *model = run->model;
    const int burn_in = model->run.burn_in, chains = model->run.chains;
    run->kept = int_max(0, run_length(run) - burn_in);
    double *draws = NEW(double, chains * run->kept);
    struct theta mean = model->theta;
    for (int k = 0; k < model->unknown_count; k++) {
        for (int chain = 0; chain < chains; chain++)
            for (int i = 0; i < run->kept; i++)
                draws[chain * run->kept + i] = run_draw(run, chain, burn_in + i)[k];
        run->summaries[k] = summarise(draws, chains, run->kept, thread_cores());
        if (run->kept > 0)
            mean.value[model->unknowns[k]] = run->summaries[k].mean;
    }
    run->bound = model_bound(model, &mean);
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
                  "estimate is %s and the bound %s. Raise b or sigma%s%s, or set refine = off to "
                  "sample without the guarantee",
                  number_count(LIMIT_CELLS).text,
                  number_short(model_h(model, event->cells_before)).text,
                  number_scientific(event->estimate).text, number_scientific(event->bound).text,
                  model->scheme == SCHEME_BACKWARD ? ", use scheme = central" : "",
                  model->rule == RULE_PAPER ? ", use rule = sharp" : "");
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
    }
}

static void add_warnings(struct run *run)
{
    const struct model *model = run->model;
    if (run->status != RUN_COMPLETE)
        notes_add(&run->warnings, "the run is partial: it stopped after %s of %s iterations",
                  number_count(run_length(run)).text, number_count(model->run.iterations).text);
    if (run->chains->left_start && run->status != RUN_INTERRUPTED)
        notes_add(
            &run->warnings,
            "the solve fails at the start, so the chains began about the peak; choose another");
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
}

static char *word_verdict(const struct run *run, const struct check *worst)
{
    if (run->status == RUN_FAILED)
        return string_format("The run stopped: %s.", run->error.text);
    if (worst)
        return string_format("%s%s", run->trusted ? "Warning: " : "", worst->message);
    if (run->model->run.forward == FORWARD_EXACT)
        return string_copy("The chains agree: the summary can be used.");
    return string_format("The chains agree%s bound: the summary can be used.",
                         run->model->rule == RULE_SHARP ? ", every draw meets the sharp"
                                                        : " and every draw meets the");
}

void run_conclude(struct run *run, const struct cancel *cancel)
{
    gather_chains(run);
    summarise_unknowns(run);
    if (run->kept == 0 && run->worst_ratio == 0)
        run->worst_ratio = NAN;
    add_warnings(run);
    checks_make(run, cancel);
    const struct check *worst = checks_worst(run);
    run->trusted = run->status != RUN_FAILED && (!worst || worst->state == CHECK_WARNS);
    run->verdict = word_verdict(run, worst);
}
