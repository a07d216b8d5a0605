#include "infer/run.h"

#include "base/memory.h"
#include "infer/data.h"

#include <math.h>

struct sampling {
    struct task task;
    struct run *run;
    struct target target;
    struct peaks peaks;
};

bool run_possible(const struct model *model, struct error *error)
{
    if (!model_has_unknowns(model, error))
        return false;
    if (model->run.forward == FORWARD_EXACT && model->exact != EXACT_FITS)
        return error_set(error,
                         "forward = exact needs an exact solution that solves the problem, and %s; "
                         "set forward = numeric",
                         model->exact == EXACT_ABSENT ? "there is none" : "this one does not");
    return true;
}

struct run *run_new(const struct model *model, bool replayable, struct error *error)
{
    struct run *run = NEW(struct run, 1);
    run->model = model_retain(model);
    run->chains = NEW(struct chain, model->run.chains);
    pthread_mutex_init(&run->gate.mutex, NULL);
    pthread_cond_init(&run->gate.opened, NULL);
    for (int i = 0; i < model->run.chains; i++)
        if (!chain_init(&run->chains[i], model, replayable)) {
            error_set(error, "there is not enough memory for this many draws; lower iterations");
            run_free(run);
            return NULL;
        }
    return run;
}

void run_free(struct run *run)
{
    if (!run)
        return;
    for (int i = 0; i < run->model->run.chains; i++)
        chain_free(&run->chains[i]);
    pthread_mutex_destroy(&run->gate.mutex);
    pthread_cond_destroy(&run->gate.opened);
    notes_free(&run->warnings);
    model_release(run->model);
    free(run->chains);
    free(run->data);
    free(run->verdict);
    free(run);
}

void run_pause(struct run *run, bool paused)
{
    pthread_mutex_lock(&run->gate.mutex);
    run->gate.closed = paused;
    pthread_cond_broadcast(&run->gate.opened);
    pthread_mutex_unlock(&run->gate.mutex);
}

static void run_chain(struct task *task, int index)
{
    struct sampling *sampling = (struct sampling *)task;
    /* The climb from the explored values is first; each chain starts from a climb of its own. */
    chain_run(&sampling->run->chains[index], index, &sampling->target,
              &sampling->peaks.all[index + 1], &sampling->run->gate);
}

static bool sample(struct run *run, const struct cancel *cancel)
{
    const struct model *model = run->model;
    const struct run_options *options = &model->run;
    struct sampling sampling = {.task = {run_chain},
                                .run = run,
                                .target = {.model = model,
                                           .data = run->data,
                                           .exact = options->forward == FORWARD_EXACT,
                                           .cancel = cancel}};
    const struct peak_search search = {
        &sampling.target, &model->theta,   int_max(options->chains, 4) + 1,
        model->cells,     options->refine, thread_cores()};
    const bool found = peaks_find(&search, &sampling.peaks, &run->error);
    if (found) {
        sampling.target.surrogate =
            peak_surrogate(sampling.peaks.best, &sampling.target, RUN_SURROGATE_SHARE,
                           (double)options->chains * options->iterations, thread_cores());
        run->phase = RUN_SAMPLING;
        /* A thread each, so that all chains advance together and an interrupted run has draws from
         * all. */
        thread_for_each(&sampling.task, options->chains, options->chains);
    }
    run->several_peaks = sampling.peaks.several;
    run->solves = sampling.peaks.solves + surrogate_solves(sampling.target.surrogate);
    run->failures = sampling.peaks.failures;

    surrogate_free(sampling.target.surrogate);
    free(sampling.peaks.all);
    return found;
}

void run_execute(struct run *run, const struct cancel *cancel)
{
    const double started = clock_seconds();
    struct solver *solver = solver_new(run->model);
    run->data = data_values(run->model, solver, cancel, &run->error);
    solver_free(solver);
    if (!run->data || !sample(run, cancel))
        run->status = RUN_FAILED;
    if (cancel_requested(cancel) && run_length(run) < run->model->run.iterations)
        run->status = RUN_INTERRUPTED;
    run->phase = RUN_SUMMARISING;
    run_conclude(run);
    run->seconds = clock_seconds() - started;
    run->phase = RUN_OVER;
}

int run_length(const struct run *run)
{
    int length = run->model->run.iterations;
    for (int i = 0; i < run->model->run.chains; i++)
        length = int_min(length, run->chains[i].length);
    return length;
}

double run_acceptance(const struct run *run, enum move move)
{
    double accepted = 0, proposed = 0;
    for (int i = 0; i < run->model->run.chains; i++) {
        accepted += run->chains[i].accepted[move];
        proposed += run->chains[i].proposed[move];
    }
    return accepted / proposed;
}

struct event *run_events(const struct run *run, int until, int *count)
{
    const int chains = run->model->run.chains;
    int known[LIMIT_CHAINS], taken[LIMIT_CHAINS] = {0}, total = 0;
    for (int i = 0; i < chains; i++)
        total += known[i] = run->chains[i].event_count;
    struct event *events = NEW(struct event, total);
    for (*count = 0;; ++*count) {
        const struct event *next = NULL;
        for (int i = 0; i < chains; i++) {
            const struct event *own = &run->chains[i].events[taken[i]];
            if (taken[i] < known[i] && own->iteration <= until &&
                (!next || own->iteration < next->iteration))
                next = own;
        }
        if (!next)
            return events;
        events[*count] = *next;
        taken[next->chain]++;
    }
}

struct number event_number(const struct event *event, double value)
{
    const double gap = fabs(event->estimate / event->bound - 1);
    struct number number = number_scientific(value);
    if (gap < 0.011)
        snprintf(number.text, sizeof number.text, "%.*e", (int)real_min(6, ceil(-log10(gap))),
                 value);
    return number;
}

void event_describe(struct text *out, const struct model *model, const struct event *event)
{
    enum { NAMED = 3 };
    text_format(out, "h %s → %s: estimate %s %s B %s at ",
                number_short(model_h(model, event->cells_before)).text,
                number_short(model_h(model, event->cells_after)).text,
                event_number(event, event->estimate).text,
                event->cause == EVENT_COARSEN ? "well under" : ">",
                event_number(event, event->bound).text);
    for (int k = 0; k < int_min(model->unknown_count, NAMED); k++)
        text_format(out, "%s%s=%s", k ? " " : "", model_unknown(model, k)->name,
                    number_short(event->point[k]).text);
    text_add(out, model->unknown_count > NAMED ? ", …" : "");
}
