/* What the formulas do between the two ends of a step.
 *
 * F may have a jump, a window or a spike in u, or one that moves along x. A step that leaps it
 * learns nothing of it, so such a step is refused. One that straddles a jump errs by up to the jump
 * times the step, and changes every earlier error by the ratio of the speeds after and before.
 * Neither shows in the Jacobian, so both are handed to the transport equation. */
#pragma once

#include "scheme/failure.h"

struct system;
struct encloser;

/* A formula that could hide something from a step: a field's source, or its slope at an end. */
struct lookout {
    struct encloser *encloser;
    expr_id id;
    int field, first, last; /* and the nodes at which it acts */
    bool at_end;
    int symbols[SYMBOL_PARAMETER], symbol_count; /* of the state, that it uses */
};

struct crossings {
    struct system *system;
    struct lookout *lookouts;
    int lookout_count;
    symbol_set uses;
    double time;
    /* Each symbol in use at the nodes: in the last state allowed, in the one offered, and the
     * furthest that the steps between them tried. */
    double *before[SYMBOL_PARAMETER], *after[SYMBOL_PARAMETER], *far[SYMBOL_PARAMETER];
    double *gain, *error;      /* as states, since crossings_collected */
    bool any;                  /* are those other than 1 and 0? */
    bool slid;                 /* was a node turned back? */
    struct failure unresolved; /* a feature too narrow for any step; else EXPR_NONE */
    double *slope, *new_gain, *new_error;
    double *block, *symbol_block;
};

/* Steps that a stepper offers, from the last state allowed. */
struct passage {
    double to;
    const double *after; /* closed */
    int steps;
    /* At the start of the last step, if that is explicit: its stages then try values which the
     * step need not reach. NULL for a stepper that by itself shortens a step that sees a jump. */
    const double *slope;
    const double *tolerances; /* of such a stepper, for each field; else NULL */
};

/* NULL if no formula can hide anything from a step. */
struct crossings *crossings_new(struct system *system);
void crossings_free(struct crossings *crossings);
/* Begins a solve. */
void crossings_bind(struct crossings *crossings, const struct theta *theta);
void crossings_restart(struct crossings *crossings, double time, const double *u);
/* False if the stepper must try fewer or shorter steps. */
bool crossings_allow(struct crossings *crossings, const struct passage *passage);
void crossings_collected(struct crossings *crossings);
