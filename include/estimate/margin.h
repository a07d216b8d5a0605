/* What F does within the error's margin about the computed solution.
 *
 * If the true solution may pass a threshold that the computed one just misses, or hold a spike that
 * ignites, the linearised error stays small or falls while the true one grows. So F is also tried
 * where the error points, and the growth that it adds there is summed at each node. That is
 * forgotten if the computed solution goes there itself. */
#pragma once

#include "scheme/system.h"

struct margin {
    const struct system *system;
    int field;
    struct encloser *source;               /* NULL if the field's own rate is linear in it */
    struct encloser *others[LIMIT_FIELDS]; /* the other rates that may be sharp in it, or NULL */
    symbol_set uses;
    bool may_be_sharp;
    double *low, *high;       /* the values that each node has had */
    double *exponent, *value; /* the growth not followed, and the value of u behind it */
    bool any;
    double *block; /* NULL if there is nothing to try */
};

struct margin_look {
    double step;
    const double *error; /* the field less the truth */
    double size;         /* the largest of those */
    double unseen;       /* the height of a wave too short for the mesh, of either sign */
    double unseen_for;   /* how long it may act */
    int unseen_node;
    const double *sizes; /* of every field's error */
    double variation;    /* of the solution so far */
};

void margin_init(struct margin *margin, const struct system *system, int field);
void margin_free(struct margin *margin);
void margin_start(struct margin *margin, const struct theta *theta, const double *u);
/* The system has just been linearised. */
void margin_note(struct margin *margin, const struct margin_look *look);
/* True, with its place, if the true solution may have taken another path. */
bool margin_breached(const struct margin *margin, struct failure *where);
