#include "infer/run.h"

#include "base/memory.h"
#include "target/data.h"

#include <math.h>

enum { AUDIT_TIMES_FINER = 4 };

struct sampling {
    struct task task;
    struct run *run;
    struct target target;
    struct course course;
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
    for (enum check_id id = 0; id < CHECK_COUNT; id++)
        free(run->checks[id].message);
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
    chain_run(&sampling->run->chains[index], index, &sampling->course,
              &sampling->peaks.all[index + 1]);
}

static int count_restarts(const struct run *run, enum event_cause cause)
{
    int count = 0;
    for (int i = 0; i < run->restart_count; i++)
        count += run->restarts[i].cause == cause;
    return count;
}

static int starting_cells(const struct run *run)
{
    return run->restart_count ? run->restarts[run->restart_count - 1].cells_after
                              : run->model->cells;
}

/* The first failed spot check, as an audit that failed. */
static struct audit spot_check_failure(const struct run *run)
{
    const struct event *first = NULL;
    for (int i = 0; i < run->model->run.chains; i++) {
        const struct chain *chain = &run->chains[i];
        if (chain->end == CHAIN_MISLED &&
            (!first || chain->stopped_at.iteration < first->iteration))
            first = &chain->stopped_at;
    }
    if (!first)
        return (struct audit){.result = AUDIT_UNMADE};
    struct audit audit = {.result = AUDIT_SURROGATE_WRONG,
                          .worst = {.cells = first->cells_before,
                                    .chain = first->chain,
                                    .estimate = first->estimate,
                                    .bound = first->bound,
                                    .error = first->error}};
    doubles_copy(audit.worst.point, first->point, run->model->unknown_count);
    return audit;
}

static bool sample(struct run *run, const struct cancel *cancel)
{
    const struct model *model = run->model;
    const struct run_options *options = &model->run;
    const int cells = starting_cells(run);
    struct sampling sampling = {
        .task = {run_chain},
        .run = run,
        .target = {.model = model,
                   .data = run->data,
                   .exact = options->forward == FORWARD_EXACT,
                   .cancel = cancel},
        .course = {&sampling.target, &run->gate, cells, options->iterations}};
    const struct peak_search search = {.target = &sampling.target,
                                       .guess = &model->theta,
                                       .count = int_max(options->chains, 4) + 1,
                                       .cells = cells,
                                       .may_refine = options->refine,
                                       .threads = thread_cores(),
                                       .distrusts_coarse = count_restarts(run, EVENT_AUDIT) > 0};
    const bool found = peaks_find(&search, &sampling.peaks, &run->error);
    if (found) {
        if (count_restarts(run, EVENT_SURROGATE) == 0)
            sampling.target.surrogate =
                peak_surrogate(sampling.peaks.best, &sampling.target, RUN_SURROGATE_SHARE,
                               (double)options->chains * options->iterations, thread_cores());
        run->phase = RUN_SAMPLING;
        /* A thread each, so that all chains advance together and an interrupted run has draws from
         * all. */
        thread_for_each(&sampling.task, options->chains, options->chains);
        run->phase = RUN_AUDITING;
        run->audit = spot_check_failure(run);
        if (!audit_refutes(&run->audit))
            run->audit = run_audit(run, &sampling.target, AUDIT_TIMES_FINER, &run->solves);
    }
    run->several_peaks = sampling.peaks.several;
    run->solves += sampling.peaks.solves + surrogate_solves(sampling.target.surrogate);
    run->failures = sampling.peaks.failures;

    surrogate_free(sampling.target.surrogate);
    free(sampling.peaks.all);
    return found;
}

/* Could sampling again mend what the audit found? */
static bool worth_restarting(const struct run *run)
{
    const struct audit *audit = &run->audit;
    return audit->result == AUDIT_SURROGATE_WRONG ||
           (audit->result == AUDIT_MESH_WRONG && run->model->run.refine &&
            audit->worst.finer_cells > audit->worst.cells &&
            count_restarts(run, EVENT_AUDIT) < RUN_MESH_RESTARTS);
}

void run_rewind(struct run *run)
{
    const struct audited *worst = &run->audit.worst;
    const bool refines = run->audit.result == AUDIT_MESH_WRONG;
    struct event event = {.chain = worst->chain,
                          .cause = refines ? EVENT_AUDIT : EVENT_SURROGATE,
                          .estimate = worst->estimate,
                          .bound = worst->bound,
                          .cells_before = refines ? worst->cells : starting_cells(run),
                          .cells_after = refines ? worst->finer_cells : starting_cells(run),
                          .error = worst->error};
    doubles_copy(event.point, worst->point, run->model->unknown_count);
    run->restarts[run->restart_count++] = event;
    run->audit = (struct audit){.result = AUDIT_UNMADE};
    for (int i = 0; i < run->model->run.chains; i++)
        chain_rewind(&run->chains[i]);
    run->phase = RUN_SEARCHING;
}

bool run_attempt(struct run *run, const struct cancel *cancel)
{
    const double started = clock_seconds();
    if (!run->data) {
        struct solver *solver = solver_new(run->model);
        run->data = data_values(run->model, solver, cancel, &run->error);
        solver_free(solver);
    }
    if (!run->data || !sample(run, cancel))
        run->status = RUN_FAILED;
    if (worth_restarting(run) && !cancel_requested(cancel)) {
        run->seconds += clock_seconds() - started;
        return false;
    }
    if (cancel_requested(cancel) && run_length(run) < run->model->run.iterations)
        run->status = RUN_INTERRUPTED;
    run->phase = RUN_SUMMARISING;
    run_conclude(run, cancel);
    run->seconds += clock_seconds() - started;
    run->phase = RUN_OVER;
    return true;
}

void run_execute(struct run *run, const struct cancel *cancel)
{
    while (!run_attempt(run, cancel))
        run_rewind(run);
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
    int known[LIMIT_CHAINS], taken[LIMIT_CHAINS] = {0}, total = run->restart_count;
    for (int i = 0; i < chains; i++)
        total += known[i] = run->chains[i].event_count;
    struct event *events = NEW(struct event, total);
    for (*count = 0; *count < run->restart_count; ++*count)
        events[*count] = run->restarts[*count];
    for (;; ++*count) {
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
    if (event->cause == EVENT_SURROGATE)
        text_add(out, "began again without the surrogate: it failed a check at ");
    else
        text_format(out, "h %s → %s: ", number_short(model_h(model, event->cells_before)).text,
                    number_short(model_h(model, event->cells_after)).text);
    if (event->cause == EVENT_AUDIT)
        text_format(out, "began again: error %s > estimate %s at ",
                    number_scientific(event->error).text, number_scientific(event->estimate).text);
    else if (!event_is_restart(event))
        text_format(out, "estimate %s %s B %s at ", event_number(event, event->estimate).text,
                    event->cause == EVENT_COARSEN ? "well under" : ">",
                    event_number(event, event->bound).text);
    for (int k = 0; k < int_min(model->unknown_count, NAMED); k++)
        text_format(out, "%s%s=%s", k ? " " : "", model_unknown(model, k)->name,
                    number_short(event->point[k]).text);
    text_add(out, model->unknown_count > NAMED ? ", …" : "");
}
