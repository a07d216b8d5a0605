/* Algorithm 2: one t-walk chain that refines its mesh to keep the bound. */
#pragma once

#include "infer/tour.h"
#include "target/posterior.h"

enum event_cause {
    EVENT_CURRENT,  /* one of the two current points missed the bound */
    EVENT_PROPOSAL, /* a proposal that might be accepted missed it */
    EVENT_COARSEN,  /* during burn-in, a coarser mesh will do */
    /* The run threw its draws away and began again: */
    EVENT_AUDIT,     /* on a finer mesh, after its audit */
    EVENT_SURROGATE, /* without the surrogate, which a solve showed to be wrong */
};

struct event {
    int chain;     /* from 0 */
    int iteration; /* from 1; 0 is the start */
    enum event_cause cause;
    double point[LIMIT_UNKNOWNS];
    double estimate, bound;
    int cells_before, cells_after;
    double error; /* that made the run begin again */
};

static inline bool event_is_restart(const struct event *event)
{
    return event->cause == EVENT_AUDIT || event->cause == EVENT_SURROGATE;
}

/* How an iteration went, for replay. */
struct step {
    unsigned char mover;   /* 0 for the recorded point */
    unsigned char move;    /* enum move */
    unsigned char outcome; /* enum outcome */
    bool accepted;
    bool screened; /* away, unsolved */
    bool on_tour;  /* which goes on, and has reached the proposal */
    float log_ratio, log_uniform;
};

enum { CHAIN_EVENTS = 160 };
/* Tours are this many times rarer in the burn-in, since one of them forgets the start. */
enum { BURN_IN_HASTE = 3 };

enum chain_end {
    CHAIN_RUNNING,
    CHAIN_FINISHED,
    CHAIN_CANCELLED,
    CHAIN_MESH_LIMIT,
    CHAIN_LOST,
    CHAIN_MISLED, /* the surrogate failed a spot check */
};

/* Another thread may read the first `length` iterations and `event_count` events at any time, and
 * the rest once the run has finished. */
struct chain {
    atomic_int length, event_count;
    double *draws; /* the first point after each iteration, burn-in included */
    double *log_density, *estimate;
    int *cells;
    struct event events[CHAIN_EVENTS];
    atomic_int proposed[MOVE_COUNT], accepted[MOVE_COUNT];

    /* For replay, else NULL: each iteration's two points beforehand, and then its proposal. */
    double *scenes;
    struct step *steps;

    enum chain_end end;
    struct event stopped_at; /* for CHAIN_MESH_LIMIT and CHAIN_MISLED */
    int final_cells;
    double work;             /* of a solve there */
    double worst_ratio;      /* of the kept draws */
    struct solution lost_to; /* for CHAIN_LOST */
    long solves;
    struct failures failures;
    long interpolated; /* accepted points that came from the surrogate */
    bool left_start;   /* for the peak, since it had no value */
    int replaced_at;   /* the last iteration at which a point had to be drawn afresh, or 0 */
};

/* Lets a run be paused. */
struct gate {
    atomic_bool closed;
    pthread_mutex_t mutex;
    pthread_cond_t opened;
};

/* What the chains of a run share. */
struct commons {
    const struct target *target;
    struct gate *gate;
    struct ground ground;
    int cells; /* to start on, and the coarsest to return to */
    /* Lowered to the iteration of a failed spot check. The others go as far, so that the first
     * failure is the same one whatever their timing. */
    atomic_int last_iteration;
};

/* False if memory is short. */
bool chain_init(struct chain *chain, const struct model *model, bool replayable);
void chain_free(struct chain *chain);
/* Forgets a chain's draws. Meanwhile other threads may read its counts, and nothing else. */
void chain_rewind(struct chain *chain);
void chain_run(struct chain *chain, int index, struct commons *commons);
