/* The explorer's run, on a thread of its own. */
#pragma once

#include "infer/predictive.h"

/* Zero-initialise, then set `wake`. */
struct sampler {
    struct task task;
    struct thread thread;
    struct cancel cancel;
    struct cancel abandon; /* the predictive band too: a stopped run still gets one */
    int wake;
    atomic_bool finished;           /* the thread is about to end */
    struct run *run;                /* NULL before the first */
    char *statements;               /* of its model */
    struct run *twin;               /* the last finished run with the other forward map, or NULL */
    const struct model *last_model; /* of the last run before this that had evidence, or NULL */
    struct evidence last_evidence;
    bool same_data;
    struct predictive *predictive; /* read it through sampler_predictive */
};

/* Stops the run in progress, if any, and starts another. */
bool sampler_start(struct sampler *sampler, const struct model *model, struct error *error);
/* Keeps the draws so far. */
void sampler_stop(struct sampler *sampler);
void sampler_free(struct sampler *sampler);
/* True once, when the thread has ended. */
bool sampler_collect(struct sampler *sampler);

static inline bool sampler_running(const struct sampler *sampler)
{
    return sampler->run && sampler->run->phase != RUN_OVER;
}

static inline bool sampler_paused(const struct sampler *sampler)
{
    return sampler_running(sampler) && sampler->run->gate.closed;
}

const struct predictive *sampler_predictive(const struct sampler *sampler);
/* The twin, if it sampled the same unknowns from the same data. */
const struct run *sampler_twin(const struct sampler *sampler);

/* Has the run evidence, and the last one too, for the same measured data? */
bool sampler_has_rival(const struct sampler *sampler);
