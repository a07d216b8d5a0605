/* The paper's transport equation, e' = (dG/du) e + source, on the coarse mesh.
 *
 * It carries four errors, each with its own source. They need an accuracy of a few percent, so a
 * few dozen implicit steps (BDF2) do, however many the solution takes. */
#pragma once

#include "estimate/barrier.h"
#include "estimate/growth.h"
#include "estimate/margin.h"
#include "estimate/mode.h"
#include "estimate/subgrid.h"
#include "scheme/stepper.h"

enum carried {
    CARRIED_SPACE,    /* eta: from the truncation error */
    CARRIED_SAMPLING, /* from the blind spot (see subgrid.h) */
    CARRIED_TIME,     /* from the local time errors */
    CARRIED_BOUNDS,   /* from what has no known sign: rounding, crossings, and leftovers */
    CARRIED_COUNT
};

/* What is kept of one field's error besides its vectors. */
struct ledger {
    struct subgrid **starts, **sources; /* one of each per piece; the latter may be NULL */
    struct barrier *barrier;            /* may be NULL */
    struct hidden_step hidden_step;     /* the largest so far */
    double clock_error;                 /* from the rounding of t itself */
    double recent_time; /* the time error's size of late: its estimate may be passing through 0 */
    struct unseen worst_wave;
    bool wave_of_source; /* rather than of the start */
    struct growth growth;
    struct margin margin;
    struct mode mode;
};

/* The vectors are states of the coarse system, unless they say otherwise. */
struct transport {
    struct system *fine, *coarse;
    struct linear matrix, fine_matrix; /* the second is made when needed */
    struct ledger ledgers[LIMIT_FIELDS];
    double *now[CARRIED_COUNT], *before[CARRIED_COUNT], *source[CARRIED_COUNT];
    double *unseen, *unseen_source; /* the height of waves too short for the mesh */
    double *restricted, *earlier;   /* the solution, now and at the last look */
    double *scratch[2];
    double *fine_slope, *fine_scratch, *counted; /* fine states; the last, the time error fed */
    double time, step;                           /* step is 0 after a restart */
    long steps_counted;
    struct rates rates; /* at the last look */
    bool slid;          /* along a switch, since the look before */
    bool restarted;     /* just before it */
    double *block, *fine_block;
};

void transport_init(struct transport *transport, struct system *fine, struct system *coarse,
                    enum isa isa);
void transport_free(struct transport *transport);
void transport_start(struct transport *transport, const struct initial *initial,
                     const struct theta *theta, const double *u);
/* Replaces eta by what it approximates, the difference between the two meshes' solutions. */
void transport_reseed(struct transport *transport, const double *coarse);
/* Catches up with the fine stepper. Returns how much the truncation error changed, relatively. */
double transport_follow(struct transport *transport, const struct time_stepper *stepper);

/* remember.c. After that: records the error's growth and tries its margin. See growth_look for
 * `settling`. */
void transport_remember(struct transport *transport, const struct time_stepper *stepper,
                        bool settling);
/* The size of all of a field's errors now. It leaves those with a sign summed in scratch[0]. */
double transport_size(const struct transport *transport, int field);
