/* For more than two unknowns: a run on this mesh, its draws weighted by the ratio of the reference
 * likelihood to the numerical one. The mean weight is one over the Bayes factor. */
#include "base/memory.h"
#include "compare/comparison.h"
#include "compare/marginal.h"
#include "infer/run.h"
#include "language/build.h"
#include "problem/bound.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* The fewest still show how the curves differ, and the factor's standard error counts them. */
enum { FEWEST_DRAWS = 400, MOST_DRAWS = 2000 };
/* Between those, the seconds of solving that someone at the screen will wait for. */
static const double most_work = 20;

struct reweighting {
    struct task task;
    const struct run *run;
    struct progress *progress;
    struct target target;
    int cells, per_chain, count;
    double *weights; /* logarithms at first */
};

static int iteration_of(const struct reweighting *self, int n)
{
    return self->run->model->run.burn_in +
           (int)((long)self->run->kept * (n % self->per_chain) / self->per_chain);
}

static const double *draw_of(const struct reweighting *self, int n)
{
    return run_draw(self->run, n / self->per_chain, iteration_of(self, n));
}

static void weigh_chain(struct task *task, int chain)
{
    struct reweighting *self = (struct reweighting *)task;
    struct evaluator evaluator;
    evaluator_init(&evaluator, &self->target);
    for (int n = chain * self->per_chain; n < (chain + 1) * self->per_chain; n++) {
        self->weights[n] = evaluate_quickly(&evaluator, draw_of(self, n), self->cells) -
                           self->run->chains[chain].log_density[iteration_of(self, n)];
        progress_step(self->progress);
    }
    evaluator_free(&evaluator);
}

/* The weighted draws give only the change; the whole run gives what it is added to. */
static void describe_unknown(const struct reweighting *self, struct comparison *comparison, int k)
{
    const size_t count = (size_t)self->count;
    const struct summary *summary = &self->run->summaries[k];
    struct posterior_version *numeric = &comparison->versions[VERSION_NUMERIC],
                             *reference = &comparison->versions[VERSION_REFERENCE];
    double *values = NEW(double, count);
    for (int n = 0; n < self->count; n++)
        values[n] = draw_of(self, n)[k];
    numeric->mean[k] = summary->mean;
    numeric->sd[k] = summary->sd;
    reference->mean[k] = summary->mean + gsl_stats_wmean(self->weights, 1, values, 1, count) -
                         gsl_stats_mean(values, 1, count);
    reference->sd[k] = summary->sd * gsl_stats_wsd(self->weights, 1, values, 1, count) /
                       gsl_stats_sd(values, 1, count);
    gsl_stats_minmax(&comparison->low[k], &comparison->high[k], values, 1, count);
    numeric->marginal[k] = marginal_of_run(self->run, k, comparison->low[k], comparison->high[k]);
    reference->marginal[k] =
        marginal_reweighted(&numeric->marginal[k], values, self->weights, self->count);
    free(values);
}

/* Leaves the weights with a mean of one. */
static void find_factor(const struct reweighting *self, struct comparison *comparison)
{
    const size_t count = (size_t)self->count;
    const double top = gsl_stats_max(self->weights, 1, count);
    for (int n = 0; n < self->count; n++)
        self->weights[n] = exp(self->weights[n] - top);
    const double mean = gsl_stats_mean(self->weights, 1, count);
    for (int n = 0; n < self->count; n++)
        self->weights[n] /= mean;
    comparison_set_factor(comparison, -top - log(mean));
    const double variance = gsl_stats_variance(self->weights, 1, count);
    const double effective = fmin(
        self->count, effective_size(self->weights, self->run->model->run.chains, self->per_chain));
    comparison->bayes_factor_error = comparison->bayes_factor * sqrt(variance / effective);
    if (!(variance < 3)) /* then under a quarter of the draws count */
        notes_add(&comparison->warnings, "the two posteriors barely overlap, so the reweighted "
                                         "figures are unreliable; make h smaller");
}

static void average_estimate(const struct reweighting *self, struct comparison *comparison)
{
    const struct model *model = comparison->model;
    for (int n = 0; n < self->count; n++) {
        const double estimate =
            self->run->chains[n / self->per_chain].estimate[iteration_of(self, n)];
        comparison->estimate += estimate / self->count;
        comparison->eabf_bound +=
            model->tolerance * estimate / model_bound_at(model, draw_of(self, n)) / self->count;
    }
}

/* The run's own audit saw the surrogate, but a mesh less fine than the reference. */
static void audit_draws(const struct reweighting *self, struct comparison *comparison)
{
    const struct run *run = self->run;
    struct audit audit = run->audit;
    if (!audit_refutes(&audit) && comparison->reference == REFERENCE_FINER) {
        long solves = 0;
        audit = run_audit(run, &self->target, self->cells / run->model->cells, &solves);
    }
    comparison_set_audit(comparison, &audit);
}

static int draws_per_chain(const struct run *run, const struct comparison *comparison)
{
    const struct model *model = run->model;
    const double work = comparison->reference == REFERENCE_EXACT
                            ? 0
                            : run->chains[0].work * comparison->reference_cells / model->cells;
    const int draws = (int)real_clamp(most_work / work, FEWEST_DRAWS, MOST_DRAWS);
    return int_min(run->kept, draws / model->run.chains);
}

static struct comparison *reweight(const struct comparison_request *request, const struct run *run)
{
    const struct model *model = request->model;
    struct comparison *comparison = comparison_blank(model);
    struct reweighting self = {.task = {weigh_chain},
                               .run = run,
                               .progress = request->progress,
                               .cells = comparison->reference_cells,
                               .per_chain = draws_per_chain(run, comparison),
                               .target = {.model = model,
                                          .data = run->data,
                                          .exact = comparison->reference == REFERENCE_EXACT,
                                          .cancel = request->cancel}};
    self.count = self.per_chain * model->run.chains;
    self.weights = NEW(double, self.count);
    progress_begin(request->progress, "Weighing the draws by the reference", self.count);
    thread_for_each(&self.task, model->run.chains, thread_cores());
    comparison->reweighted = comparison->final = true;
    comparison->versions[VERSION_NUMERIC].log_evidence =
        comparison->versions[VERSION_REFERENCE].log_evidence = NAN;
    find_factor(&self, comparison);
    average_estimate(&self, comparison);
    progress_begin(request->progress, "Auditing the draws against the reference", 0);
    audit_draws(&self, comparison);
    for (int k = 0; k < model->unknown_count; k++)
        describe_unknown(&self, comparison, k);
    if (run->checks[CHECK_CHAINS].state != CHECK_PASSED)
        notes_add(&comparison->warnings, "the run behind these figures is in doubt. %s",
                  run->checks[CHECK_CHAINS].message);
    free(self.weights);
    return comparison;
}

struct comparison *compare_by_reweighting(const struct comparison_request *request,
                                          struct error *error)
{
    struct model_error fault;
    const struct model *fixed =
        model_with(request->model, "refine = off\nforward = numeric", &fault);
    struct run *run = fixed ? run_new(fixed, false, &fault.error) : NULL;
    struct comparison *comparison = NULL;
    progress_follow(request->progress, run);
    if (run)
        run_execute(run, request->cancel);
    progress_follow(request->progress, NULL);
    if (run && run->status == RUN_COMPLETE)
        comparison = reweight(request, run);
    else
        *error = run ? run->error : fault.error;
    run_free(run);
    model_release(fixed);
    return comparison;
}
