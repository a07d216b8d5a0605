#include "state/worker.h"

#include "base/memory.h"
#include "infer/run.h"
#include "target/data.h"

#include <math.h>
#include <unistd.h>

/* Past this, the solve is shown before the much finer one that gives its error. */
enum { QUICK_CELLS = 400 };
/* Outside the paper's form it is shown first on any mesh, unless the finer solve last took under
 * this many seconds: less than a frame, and often less than solving twice would cost. */
static const double quick_reference = 0.015;
/* The error plot reaches at least this many cells, so that it holds still while h moves. */
enum { CONVERGENCE_CELLS = 320, CONVERGENCE_DOUBLINGS = 9 };
/* After so many seconds it is shown mesh by mesh, since the next mesh will take over a second. */
static const double slow_convergence = 0.25;

struct worker {
    struct task task;
    struct thread thread;
    struct cancel cancel;
    struct progress progress;
    int wake;

    pthread_mutex_t mutex; /* guards this group */
    pthread_cond_t changed;
    const struct model *requested;
    product_set wanted, done;
    enum product making; /* PRODUCT_COUNT when idle */
    bool quitting;
    struct results outbox;

    /* The thread's own. */
    const struct model *model;
    struct solver *solver;
    double *data;
    struct error data_error;
    double reference_pace; /* seconds a cell that the last finer solve took; infinite if unknown */
    bool reference_owed;
};

void wake_up(int wake)
{
    const char byte = 0;
    if (write(wake, &byte, 1) < 0) /* a full pipe will wake the reader just as well */
        return;
}

#define SWAP(type, a, b)                                                                           \
    do {                                                                                           \
        type swapped = (a);                                                                        \
        (a) = (b);                                                                                 \
        (b) = swapped;                                                                             \
    } while (0)

static void exchange(struct results *a, struct results *b, enum product product)
{
    SWAP(const struct model *, a->made_for[product], b->made_for[product]);
    switch (product) {
    case PRODUCT_STUDY: SWAP(struct study *, a->study, b->study); break;
    case PRODUCT_DATA: SWAP(struct observed, a->data, b->data); break;
    case PRODUCT_HISTORY: SWAP(struct history *, a->history, b->history); break;
    case PRODUCT_CONVERGENCE: SWAP(struct convergence *, a->convergence, b->convergence); break;
    case PRODUCT_COMPARISON:
        SWAP(struct comparison *, a->comparison, b->comparison);
        SWAP(char *, a->comparison_error, b->comparison_error);
        break;
    case PRODUCT_FIT: SWAP(int, a->fit_cells, b->fit_cells); break;
    default: break;
    }
}

void results_free(struct results *results)
{
    study_free(results->study);
    free(results->data.values);
    history_free(results->history);
    convergence_free(results->convergence);
    comparison_free(results->comparison);
    free(results->comparison_error);
    for (enum product product = 0; product < PRODUCT_COUNT; product++)
        model_release(results->made_for[product]);
    *results = (struct results){0};
}

/* Takes `made` over. What was cancelled meanwhile may be incomplete, and is dropped. */
static void publish(struct worker *worker, enum product product, struct results made, bool final)
{
    made.made_for[product] = model_retain(worker->model);
    pthread_mutex_lock(&worker->mutex);
    if (!cancel_requested(&worker->cancel)) {
        exchange(&worker->outbox, &made, product);
        worker->done |= final ? PRODUCT_BIT(product) : 0;
    }
    pthread_mutex_unlock(&worker->mutex);
    wake_up(worker->wake);
    results_free(&made);
}

static bool reference_is_dear(const struct worker *worker)
{
    const struct model *model = worker->model;
    return !model_has_exact(model) && (model->cells > QUICK_CELLS ||
                                       (!model->semilinear.applies &&
                                        worker->reference_pace * model->cells > quick_reference));
}

static struct results study_of(struct worker *worker, bool finer)
{
    const struct model *model = worker->model;
    const double started = clock_seconds();
    struct study *study = study_new(
        model, worker->solver,
        (struct study_request){
            .cells = model->cells, .finer = finer, .cancel = &worker->cancel, .curves = true});
    if (finer)
        worker->reference_pace = study->reference == REFERENCE_FINER && !model->semilinear.applies
                                     ? (clock_seconds() - started - study->seconds) / model->cells
                                     : INFINITY;
    return (struct results){.study = study};
}

static struct results make_study(struct worker *worker)
{
    worker->reference_owed = reference_is_dear(worker);
    return study_of(worker, !worker->reference_owed);
}

static struct results make_reference(struct worker *worker)
{
    if (worker->reference_owed)
        publish(worker, PRODUCT_STUDY, study_of(worker, true), true);
    return (struct results){0};
}

static const double *data_of(struct worker *worker)
{
    if (!worker->data)
        worker->data =
            data_values(worker->model, worker->solver, &worker->cancel, &worker->data_error);
    return worker->data;
}

static struct results make_data(struct worker *worker)
{
    const double *values = data_of(worker);
    return (struct results){
        .data = {worker->model,
                 values ? doubles_clone(values, worker->model->observations.count) : NULL}};
}

static struct results make_history(struct worker *worker)
{
    return (struct results){.history = history_new(worker->model, worker->solver, &worker->cancel)};
}

static struct results make_convergence(struct worker *worker)
{
    const int halvings =
        int_max(1, (int)ceil(log2((double)CONVERGENCE_CELLS / worker->model->cells) - 0.5));
    struct convergence *convergence =
        convergence_begin(worker->model, CONVERGENCE_DOUBLINGS, halvings);
    const double began = clock_seconds();
    while (!convergence_is_whole(convergence) && !cancel_requested(&worker->cancel)) {
        const bool has_own_mesh = convergence->next > 0;
        if (has_own_mesh && clock_seconds() - began > slow_convergence)
            publish(worker, PRODUCT_CONVERGENCE,
                    (struct results){.convergence = convergence_copy(convergence)}, false);
        convergence_extend(convergence, worker->solver, &worker->cancel);
    }
    return (struct results){.convergence = convergence};
}

struct publisher {
    struct comparison_watcher watcher;
    struct worker *worker;
};

static void publish_coarse(struct comparison_watcher *watcher, struct comparison *comparison)
{
    publish(((struct publisher *)watcher)->worker, PRODUCT_COMPARISON,
            (struct results){.comparison = comparison}, false);
}

static struct results make_comparison(struct worker *worker)
{
    struct publisher publisher = {{publish_coarse}, worker};
    struct results made = {0};
    struct error error;
    if (!data_of(worker))
        error = worker->data_error;
    else if (model_has_unknowns(worker->model, &error))
        made.comparison =
            comparison_new(&(struct comparison_request){.model = worker->model,
                                                        .data = worker->data,
                                                        .cancel = &worker->cancel,
                                                        .watcher = &publisher.watcher,
                                                        .progress = &worker->progress},
                           &error);
    made.comparison_error = made.comparison ? NULL : string_copy(error.text);
    return made;
}

static struct results make_fit(struct worker *worker)
{
    return (struct results){.fit_cells =
                                study_fit_cells(worker->model, worker->solver, &worker->cancel)};
}

/* The next statement from `*index` on that is neither h nor b, or NULL. */
static const struct statement *next_about_truth(const struct problem *problem, int *index)
{
    while (*index < problem->count) {
        const struct statement *statement = &problem->statements[(*index)++];
        if (statement->setting != SETTING_H && statement->setting != SETTING_B)
            return statement;
    }
    return NULL;
}

/* Synthetic data cost a solve far finer than the one shown, and do not move with h or b. */
static bool same_synthetic_data(const struct model *a, const struct model *b)
{
    if (!a || !b || a->table || b->table)
        return false;
    for (int i = 0, j = 0;;) {
        const struct statement *own = next_about_truth(&a->problem, &i),
                               *other = next_about_truth(&b->problem, &j);
        if (!own || !other)
            return own == other;
        if (!string_is(own->line, other->line))
            return false;
    }
}

static void adopt(struct worker *worker, const struct model *model)
{
    if (!same_synthetic_data(worker->model, model)) {
        free(worker->data);
        worker->data = NULL;
    }
    solver_free(worker->solver);
    model_release(worker->model);
    worker->model = model;
    worker->solver = model ? solver_new(model) : NULL;
}

/* Waits for work. Returns its model, retained, or NULL when it is time to quit. */
static const struct model *next_job(struct worker *worker, enum product *product)
{
    pthread_mutex_lock(&worker->mutex);
    worker->making = PRODUCT_COUNT;
    while (!worker->quitting && !(worker->wanted & ~worker->done))
        pthread_cond_wait(&worker->changed, &worker->mutex);
    const struct model *model = worker->quitting ? NULL : model_retain(worker->requested);
    if (model) {
        *product = worker->making = (enum product)__builtin_ctz(worker->wanted & ~worker->done);
        cancel_set(&worker->cancel, false);
    }
    pthread_mutex_unlock(&worker->mutex);
    return model;
}

static void work(struct task *task, int unused)
{
    static struct results (*const makers[PRODUCT_COUNT])(struct worker *) = {
        make_study,       make_data,       make_history, make_reference,
        make_convergence, make_comparison, make_fit};
    (void)unused;
    struct worker *worker = (struct worker *)task;
    enum product product = PRODUCT_STUDY;
    for (const struct model *model; (model = next_job(worker, &product));) {
        if (model == worker->model)
            model_release(model);
        else
            adopt(worker, model);
        publish(worker, product, makers[product](worker), true);
    }
    adopt(worker, NULL);
}

struct worker *worker_new(int wake)
{
    struct worker *worker = NEW(struct worker, 1);
    worker->task.run = work;
    worker->wake = wake;
    worker->reference_pace = INFINITY;
    progress_init(&worker->progress);
    pthread_mutex_init(&worker->mutex, NULL);
    pthread_cond_init(&worker->changed, NULL);
    if (thread_start(&worker->thread, &worker->task))
        return worker;
    worker_free(worker);
    return NULL;
}

void worker_free(struct worker *worker)
{
    if (!worker)
        return;
    pthread_mutex_lock(&worker->mutex);
    worker->quitting = true;
    cancel_set(&worker->cancel, true);
    pthread_cond_signal(&worker->changed);
    pthread_mutex_unlock(&worker->mutex);
    thread_join(&worker->thread);
    results_free(&worker->outbox);
    model_release(worker->requested);
    progress_free(&worker->progress);
    pthread_mutex_destroy(&worker->mutex);
    pthread_cond_destroy(&worker->changed);
    free(worker);
}

void worker_request(struct worker *worker, const struct model *model, product_set wanted)
{
    pthread_mutex_lock(&worker->mutex);
    const product_set sooner =
        wanted & ~worker->wanted & ~worker->done & (PRODUCT_BIT(worker->making) - 1);
    if (model != worker->requested || sooner || !(wanted & PRODUCT_BIT(worker->making)))
        cancel_set(&worker->cancel, true);
    if (model != worker->requested) {
        model_release(worker->requested);
        worker->requested = model_retain(model);
        worker->done = 0;
    }
    worker->wanted = wanted;
    pthread_cond_signal(&worker->changed);
    pthread_mutex_unlock(&worker->mutex);
}

bool worker_describe_progress(struct text *out, struct worker *worker)
{
    return progress_describe(out, &worker->progress);
}

bool worker_collect(struct worker *worker, struct results *results)
{
    pthread_mutex_lock(&worker->mutex);
    struct results arrived = worker->outbox;
    worker->outbox = (struct results){0};
    pthread_mutex_unlock(&worker->mutex);
    bool any = false;
    for (enum product product = 0; product < PRODUCT_COUNT; product++)
        if (arrived.made_for[product]) {
            exchange(results, &arrived, product);
            any = true;
        }
    results_free(&arrived);
    return any;
}
