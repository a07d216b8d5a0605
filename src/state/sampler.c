#include "state/sampler.h"
#include <math.h>

#include "base/memory.h"
#include "problem/bound.h"
#include "state/worker.h"

static void sample(struct task *task, int unused)
{
    (void)unused;
    struct sampler *sampler = (struct sampler *)task;
    if (run_attempt(sampler->run, &sampler->cancel)) {
        wake_up(sampler->wake);
        sampler->predictive = predictive_new(sampler->run, &sampler->abandon);
    }
    sampler->finished = true;
    wake_up(sampler->wake);
}

void sampler_stop(struct sampler *sampler)
{
    cancel_set(&sampler->cancel, true);
    if (sampler->run)
        run_pause(sampler->run, false);
}

/* Ends the thread, and hands over its run. */
static struct run *retire(struct sampler *sampler)
{
    sampler_stop(sampler);
    cancel_set(&sampler->abandon, true);
    thread_join(&sampler->thread);
    struct run *run = sampler->run;
    predictive_free(sampler->predictive);
    free(sampler->statements);
    *sampler = (struct sampler){.task = {sample},
                                .wake = sampler->wake,
                                .twin = sampler->twin,
                                .last_model = sampler->last_model,
                                .last_evidence = sampler->last_evidence};
    return run;
}

bool sampler_start(struct sampler *sampler, const struct model *model, struct error *error)
{
    struct run *run = run_possible(model, error) ? run_new(model, true, error) : NULL;
    if (!run)
        return false;
    struct run *old = retire(sampler);
    if (old && isfinite(old->evidence.log)) {
        model_release(sampler->last_model);
        sampler->last_model = model_retain(old->model);
        sampler->last_evidence = old->evidence;
    }
    sampler->same_data =
        sampler->last_model &&
        observations_same_values(&sampler->last_model->observations, &model->observations);
    if (old && old->kept > 0 && old->model->run.forward != model->run.forward) {
        run_free(sampler->twin);
        sampler->twin = old;
    } else {
        run_free(old);
    }
    sampler->run = run;
    sampler->statements = model_text(model, MODEL_TEXT_IN_USE, NULL);
    if (thread_start(&sampler->thread, &sampler->task))
        return true;
    run_free(retire(sampler));
    return error_set(error, "cannot start a thread for the run");
}

void sampler_free(struct sampler *sampler)
{
    run_free(retire(sampler));
    run_free(sampler->twin);
    sampler->twin = NULL;
    model_release(sampler->last_model);
    sampler->last_model = NULL;
}

bool sampler_collect(struct sampler *sampler)
{
    if (!sampler->thread.started || !sampler->finished)
        return false;
    thread_join(&sampler->thread);
    /* A run whose thread ends before it is over must begin again. This is the thread that reads
     * its draws, so it can clear them. */
    if (sampler_running(sampler)) {
        run_rewind(sampler->run);
        sampler->finished = false;
        if (!thread_start(&sampler->thread, &sampler->task)) {
            sampler_stop(sampler);
            sample(&sampler->task, 0);
        }
    }
    return true;
}

const struct predictive *sampler_predictive(const struct sampler *sampler)
{
    return sampler->finished ? sampler->predictive : NULL;
}

const struct run *sampler_twin(const struct sampler *sampler)
{
    const struct run *run = sampler->run, *twin = sampler->twin;
    if (!twin || run->phase < RUN_SAMPLING || !run->data ||
        twin->model->run.forward == run->model->run.forward)
        return NULL;
    const struct model *a = run->model, *b = twin->model;
    bool same =
        a->unknown_count == b->unknown_count && a->observations.count == b->observations.count;
    for (int k = 0; same && k < a->unknown_count; k++) {
        const struct parameter *own = model_unknown(a, k), *other = model_unknown(b, k);
        same = string_is(own->name, other->name) && own->prior.family == other->prior.family &&
               own->prior.a == other->prior.a && own->prior.b == other->prior.b;
    }
    for (int i = 0; same && i < a->observations.count; i++)
        same = run->data[i] == twin->data[i] &&
               model_row_sigma(a, &a->theta, i) == model_row_sigma(b, &b->theta, i);
    return same ? twin : NULL;
}

bool sampler_has_rival(const struct sampler *sampler)
{
    return sampler->same_data && sampler->run->phase == RUN_OVER &&
           isfinite(sampler->run->evidence.log);
}
