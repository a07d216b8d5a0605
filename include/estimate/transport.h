/* The paper's transport equation, e' = (dG/du) e + source, on the coarse mesh.
 *
 * It carries four errors, each with its own source. They need an accuracy of a few percent, so a
 * few dozen implicit steps (BDF2) do, however many the solution takes. */
#pragma once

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

struct transport {
    struct system *fine, *coarse;
    struct tridiagonal matrix;
    struct subgrid *initial_grid, *source_grid; /* the second is NULL if F needs none */

    double *now[CARRIED_COUNT], *before[CARRIED_COUNT], *source[CARRIED_COUNT];
    double *restricted, *truncation, *fine_slope, *counted; /* counted: the time error fed so far */
    double time, step;                                      /* step is 0 after a restart */
    long steps_counted;
    double clock_error; /* from the rounding of t itself */
    double unseen;      /* the height of waves too short for the mesh */
    struct unseen worst_wave;
    expr_id wave_source; /* the formula that made that wave */
    struct growth growth;
    struct margin margin;
    struct mode mode;
    struct rates rates;    /* at the last look */
    bool slid;             /* along a switch, since the look before */
    bool restarted;        /* just before it */
    double *earlier, *sum; /* the restricted solution at the last look; the errors with a sign */
    double
        recent_time; /* the time error's size of late: its estimate may be passing through zero */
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
/* After that: records the error's growth and tries its margin. See growth_look for `settling`. */
void transport_remember(struct transport *transport, bool settling, double end);
/* The size of all the errors now. */
double transport_size(const struct transport *transport);
