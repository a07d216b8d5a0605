/* A run of the sampler: its chains, and what they add up to. */
#pragma once

#include "check/diagnostics.h"
#include "check/residuals.h"
#include "infer/audit.h"
#include "infer/chain.h"
#include "infer/checks.h"
#include "infer/evidence.h"
#include "infer/terrain.h"

/* The surrogate may use this share of the bound. */
#define RUN_SURROGATE_SHARE 0.04

/* Each restart costs a whole run, and after two the mesh is 16 times finer. One more may drop the
 * surrogate. */
enum { RUN_MESH_RESTARTS = 2, RUN_RESTARTS = RUN_MESH_RESTARTS + 1 };

enum run_phase {
    RUN_SEARCHING,
    RUN_CHARTING,
    RUN_SAMPLING,
    RUN_AUDITING,
    RUN_WEIGHING,
    RUN_SUMMARISING,
    RUN_OVER
};
enum run_status { RUN_COMPLETE, RUN_INTERRUPTED, RUN_FAILED };

struct run {
    const struct model *model;
    _Atomic enum run_phase phase;
    struct chain *chains;
    struct gate gate;
    _Atomic double sampling_since, paused_since; /* by the clock; a pause moves the first on */
    double *data;                        /* readable from RUN_SAMPLING on; NULL if there are none */
    atomic_bool guided;                  /* likewise */
    struct event restarts[RUN_RESTARTS]; /* why earlier draws were thrown away */
    int restart_count;                   /* raised by run_rewind */

    /* Readable once the phase is RUN_OVER. */
    enum run_status status;
    struct error error; /* for RUN_FAILED */
    struct summary summaries[LIMIT_UNKNOWNS];
    int kept;     /* draws per chain in the summaries */
    int cells;    /* the finest mesh at the end */
    double bound; /* at sigma's posterior mean, if it is unknown */
    double worst_ratio;
    long solves;
    struct failures failures;
    bool used_surrogate;
    struct terrain terrain;
    struct evidence evidence;
    struct audit audit;
    struct check checks[CHECK_COUNT];
    bool trusted; /* every check passed, or only warns */
    char *verdict;
    struct notes warnings;
    double seconds;
};

/* Can this model be sampled? If not, the error says what to add. */
bool run_possible(const struct model *model, struct error *error);

/* NULL if memory is short. `replayable` keeps every iteration's points and proposal. */
struct run *run_new(const struct model *model, bool replayable, struct error *error);
void run_free(struct run *run);

/* Blocks until the run is over. Cancelling keeps the draws so far; a paused run must be resumed to
 * notice it. */
void run_execute(struct run *run, const struct cancel *cancel);
/* The same in steps, for a run whose draws another thread reads. False means that the draws were
 * found wanting: call run_rewind while nothing reads them, and then this again. */
bool run_attempt(struct run *run, const struct cancel *cancel);
void run_rewind(struct run *run);
void run_pause(struct run *run, bool paused);

/* The iterations that every chain has made. */
int run_length(const struct run *run);
/* Adds what a run that is not over is doing and, once that can be told, how long it will take. */
void run_describe_progress(struct text *out, const struct run *run);
/* The share of a move's proposals accepted by all chains; NaN if there were none. */
double run_acceptance(const struct run *run, enum move move);
/* The restarts, and then the events up to an iteration, by iteration and then chain. Free the
 * result. */
struct event *run_events(const struct run *run, int until, int *count);
/* The event's estimate or bound, with the digits that it takes to tell the two apart. */
struct number event_number(const struct event *event, double value);
/* One line: h before and after, the estimate against the bound, and where. */
void event_describe(struct text *out, const struct model *model, const struct event *event);

/* "r=4.1 s=5", for the first few unknowns. */
void point_describe(struct text *out, const struct model *model, const double *point);

static inline const double *run_draw(const struct run *run, int chain, int index)
{
    return run->chains[chain].draws + (size_t)index * (size_t)run->model->unknown_count;
}

/* Of a replayable run: point 0 or 1 before an iteration, or its proposal as point 2. */
static inline const double *run_scene(const struct run *run, int chain, int index, int point)
{
    return run->chains[chain].scenes +
           (3 * (size_t)index + (size_t)point) * (size_t)run->model->unknown_count;
}

/* run_audit.c: audits an even choice of the kept draws, and the extremes of each unknown. */
struct audit run_audit(const struct run *run, const struct target *target, int times_finer,
                       long *solves);
/* run_residuals.c: at the kept draw of highest density, which goes into `theta`; without values if
 * there is none, or if cancelled. It needs the summaries. Free the values and the slopes. */
struct residuals run_residuals(const struct run *run, const struct cancel *cancel,
                               struct theta *theta);
/* verdict.c: fills in the summaries, the warnings, the checks and the verdict. */
void run_conclude(struct run *run, const struct cancel *cancel);
