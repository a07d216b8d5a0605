#include "infer/audit.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "solve/exact.h"

#include <float.h>
#include <math.h>

/* Relative to the predictions: what a formula of a few dozen operations may lose. */
static const double rounding = 64 * DBL_EPSILON;

struct auditor {
    struct target finer_target;
    struct evaluator used, finer;
    struct exact *exact; /* NULL unless one fits */
};

/* One set of predictions for a point, and what is wrong with it. */
struct trial {
    double error;
    bool by_exact, refuted;
};

static struct evaluation solve_finer(struct auditor *self, const struct audited *at, bool thrifty)
{
    self->finer_target.thrifty = thrifty;
    const struct evaluation finer =
        evaluate_directly(&self->finer, at->point, at->finer_cells, -INFINITY);
    const bool too_long =
        finer.outcome == OUTCOME_FAILED && self->finer.last.status == SOLVE_TOO_LONG;
    return too_long && at->finer_cells > 2 * at->cells
               ? evaluate_directly(&self->finer, at->point, 2 * at->cells, -INFINITY)
               : finer;
}

/* The finer solve's own error is allowed for, but not without limit: if it is as unsure as to
 * cover any difference, it cannot vouch for the coarser one. */
static struct trial try_predictions(struct auditor *self, const double *point,
                                    const struct evaluation *used, const struct evaluation *finer)
{
    if (used->outcome != OUTCOME_VALUE || finer->outcome != OUTCOME_VALUE)
        return (struct trial){INFINITY, false, !isinf(used->estimate)};
    const struct model *model = self->finer_target.model;
    const double *predictions = self->used.predictions;
    const struct theta theta = model_theta(model, point);
    const double claimed = used->estimate + rounding * model_error_norm(model, &theta, predictions);
    const double allowance = fmin(finer->estimate, fmax(used->estimate, used->bound));
    const double gap = model_distance(model, &theta, predictions, self->finer.predictions);
    if (self->exact) {
        const double error =
            model_distance(model, &theta, predictions, exact_predict_scaled(self->exact, &theta));
        if (error > claimed || gap <= claimed + allowance)
            return (struct trial){error, true, error > claimed};
    }
    return (struct trial){gap, false, gap > claimed + allowance};
}

static struct audit audit_point(struct auditor *self, const struct audited *at)
{
    struct evaluation used = evaluate(&self->used, at->point, at->cells, -INFINITY);
    struct evaluation finer = solve_finer(self, at, true);
    struct trial trial = try_predictions(self, at->point, &used, &finer);
    /* The thrifty stepper can err more in time than a very accurate coarse solve does. */
    if (trial.refuted && !trial.by_exact && trial.error <= used.estimate + finer.estimate) {
        finer = solve_finer(self, at, false);
        trial = try_predictions(self, at->point, &used, &finer);
    }
    struct audit audit = {trial.refuted ? AUDIT_MESH_WRONG : AUDIT_PASSED, 1, *at, trial.by_exact};
    audit.worst.estimate = used.estimate;
    audit.worst.bound = used.bound;
    audit.worst.error = trial.error;
    if (finer.outcome == OUTCOME_FAILED && self->finer.last.status == SOLVE_TOO_LONG) {
        audit.result = AUDIT_UNAFFORDABLE;
    } else if (trial.refuted && used.interpolated) {
        used = evaluate_directly(&self->used, at->point, at->cells, -INFINITY);
        if (!try_predictions(self, at->point, &used, &finer).refuted)
            audit.result = AUDIT_SURROGATE_WRONG;
    }
    return audit;
}

static double share_of_estimate(const struct audited *at)
{
    return at->error > 0 && isfinite(at->estimate) ? at->error / at->estimate : 0;
}

struct auditing {
    struct task task;
    const struct target *target;
    const struct audited *points;
    struct audit *audits;
    long *solves;
    atomic_int next, needed; /* none after the first that fails */
};

static void audit_share(struct task *task, int unused)
{
    (void)unused;
    struct auditing *all = (struct auditing *)task;
    const struct model *model = all->target->model;
    struct auditor self = {.finer_target = *all->target,
                           .exact = model->exact == EXACT_FITS ? exact_new(model) : NULL};
    evaluator_init(&self.used, all->target);
    evaluator_init(&self.finer, &self.finer_target);
    for (int i; (i = atomic_fetch_add(&all->next, 1)) < all->needed;) {
        evaluator_forget(&self.used);
        self.finer.solves = 0;
        all->audits[i] = audit_point(&self, &all->points[i]);
        all->solves[i] = self.used.solves + self.finer.solves;
        if (all->audits[i].result != AUDIT_PASSED)
            atomic_lower(&all->needed, i + 1);
    }
    evaluator_free(&self.used);
    evaluator_free(&self.finer);
    exact_free(self.exact);
}

struct audit audit_points(const struct target *target, const struct audited *points, int count,
                          long *solves)
{
    struct auditing all = {{audit_share},    target, points, NEW(struct audit, count),
                           NEW(long, count), 0,      count};
    const int threads = int_min(count, thread_cores());
    thread_for_each(&all.task, threads, threads);
    struct audit audit = {0};
    for (int i = 0; i < all.needed; i++) {
        const struct audit *next = &all.audits[i];
        if (i == 0 || next->result != AUDIT_PASSED ||
            share_of_estimate(&next->worst) > share_of_estimate(&audit.worst))
            audit = *next;
        *solves += all.solves[i];
    }
    audit.count = count;
    if (cancel_requested(target->cancel))
        audit.result = AUDIT_UNMADE;
    free(all.audits);
    free(all.solves);
    return audit;
}

void audit_describe(struct text *out, const struct model *model, const struct audit *audit)
{
    const struct audited *worst = &audit->worst;
    const struct number h = number_short(model_h(model, worst->cells));
    if (isinf(worst->error))
        text_format(out, "Within the posterior a solve fails, at h = %s or on a finer mesh",
                    h.text);
    else
        text_format(out, "At h = %s %s shows %s error of %s, above the estimate %s", h.text,
                    audit->by_exact ? "the exact solution" : "a finer mesh",
                    model->rule == RULE_SHARP ? "a root-mean-square" : "an",
                    number_scientific(worst->error).text, number_scientific(worst->estimate).text);
}
