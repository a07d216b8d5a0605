#include "infer/run.h"

#include "base/memory.h"
#include "target/data.h"

#include <math.h>

enum { AUDIT_TIMES_FINER = 4 };
/* Interpolation takes fewer solves than a guide for this many unknowns, if its box is not more than
 * e^2 times the posterior's own room. */
enum { MOST_INTERPOLATED = 2 };
static const double thinnest_interpolated = 2;

struct sampling {
    struct task task;
    struct run *run;
    struct target target;
    struct commons commons;
    struct peaks *peaks;
    struct chart chart;
    struct mixture lone; /* stands in for the chart's, if there is none */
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
    run->evidence = (struct evidence){NAN, NAN};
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
    free(run->terrain.draws);
    free(run->verdict);
    free(run);
}

void run_pause(struct run *run, bool paused)
{
    pthread_mutex_lock(&run->gate.mutex);
    if (paused && !run->gate.closed)
        run->paused_since = clock_seconds();
    if (!paused && run->gate.closed)
        run->sampling_since =
            run->sampling_since + clock_seconds() - fmax(run->paused_since, run->sampling_since);
    run->gate.closed = paused;
    pthread_cond_broadcast(&run->gate.opened);
    pthread_mutex_unlock(&run->gate.mutex);
}

static void run_chain(struct task *task, int index)
{
    struct sampling *sampling = (struct sampling *)task;
    chain_run(&sampling->run->chains[index], index, &sampling->commons);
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

/* Could sampling again mend what the audit found? */
static bool worth_restarting(const struct run *run)
{
    const struct audit *audit = &run->audit;
    return audit->result == AUDIT_SURROGATE_WRONG ||
           (audit->result == AUDIT_MESH_WRONG && run->model->run.refine &&
            audit->worst.finer_cells > audit->worst.cells &&
            count_restarts(run, EVENT_AUDIT) < RUN_MESH_RESTARTS);
}

/* One round peak in few unknowns is interpolated, and any other posterior gets a guide. */
static void prepare_ground(struct sampling *sampling)
{
    struct run *run = sampling->run;
    const struct model *model = run->model;
    const struct peaks *peaks = sampling->peaks;
    struct ground *ground = &sampling->commons.ground;
    run->phase = RUN_CHARTING;
    sampling->lone = mixture_of(&peaks->all->bell, 1);
    if (model->solved_count > 1 || peaks->count > 1)
        sampling->chart = pilot_explore(&sampling->target, peaks, thread_cores());
    const struct guide *guide = sampling->chart.guide;
    const bool simple = model->solved_count <= MOST_INTERPOLATED && peaks->count == 1 &&
                        sampling->chart.log_thinness < thinnest_interpolated;
    ground->mixture = guide ? &guide->mixture : &sampling->lone;
    ground->frame = mixture_heaviest(ground->mixture);
    ground->jumps = guide != NULL;
    run->guided = !simple && model->run.surrogate;
    ground->guide = run->guided ? guide : NULL;
    if (simple && count_restarts(run, EVENT_SURROGATE) == 0)
        sampling->target.surrogate =
            peak_surrogate(peaks->all, &sampling->target, RUN_SURROGATE_SHARE,
                           (double)model->run.chains * model->run.iterations, thread_cores());
}

static void walk_and_weigh(struct sampling *sampling)
{
    struct run *run = sampling->run;
    const struct run_options *options = &run->model->run;
    const struct mixture *mixture = sampling->commons.ground.mixture;
    run->sampling_since = clock_seconds();
    run->phase = RUN_SAMPLING;
    /* A thread each, so that the chains keep pace and an interrupted run has draws from all. */
    thread_for_each(&sampling->task, options->chains, options->chains);
    run->phase = RUN_AUDITING;
    run->audit = spot_check_failure(run);
    if (!audit_refutes(&run->audit))
        run->audit = run_audit(run, &sampling->target, AUDIT_TIMES_FINER, &run->solves);
    if (worth_restarting(run) && !cancel_requested(sampling->target.cancel))
        return;
    run->phase = RUN_WEIGHING;
    run->terrain = terrain_of(run, sampling->peaks, mixture);
    run->terrain.lost = sampling->chart.lost;
    if (run_length(run) == options->iterations)
        run->evidence = evidence_of(run, &sampling->target, mixture, &run->solves);
}

static bool sample(struct run *run, const struct cancel *cancel)
{
    const struct model *model = run->model;
    const int cells = starting_cells(run);
    struct sampling sampling = {.task = {run_chain},
                                .run = run,
                                .target = {.model = model,
                                           .data = run->data,
                                           .exact = model->run.forward == FORWARD_EXACT,
                                           .cancel = cancel},
                                .commons = {.target = &sampling.target,
                                            .gate = &run->gate,
                                            .cells = cells,
                                            .last_iteration = model->run.iterations}};
    const struct peak_search search = {.target = &sampling.target,
                                       .guess = &model->theta,
                                       .cells = cells,
                                       .threads = thread_cores(),
                                       .may_refine = model->run.refine,
                                       .distrusts_coarse = count_restarts(run, EVENT_AUDIT) > 0};
    sampling.peaks = peaks_find(&search, &run->error);
    if (!sampling.peaks)
        return false;
    prepare_ground(&sampling);
    walk_and_weigh(&sampling);
    run->solves += sampling.peaks->solves + sampling.chart.solves +
                   surrogate_solves(sampling.target.surrogate);
    run->failures = sampling.peaks->failures;
    surrogate_free(sampling.target.surrogate);
    guide_free(sampling.chart.guide);
    mixture_free(&sampling.lone);
    free(sampling.peaks);
    return true;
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
