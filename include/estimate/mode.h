/* The slowest mode of the linearised equation, and how well the mesh knows its rate.
 *
 * Where drift, growth and an end's gain nearly cancel, as in a closed box, that rate is a small
 * difference of large terms. The mesh may then lose a mode that should last, and the transport
 * equation, which has the same rate, loses the error with it. */
#pragma once

#include "scheme/system.h"

/* Zero-initialise to start a solve. */
struct mode {
    double rate, excess; /* on the fine mesh, and how much higher it may be in truth */
    double next;         /* when they are due again */
    double held;         /* the error that the mode may hold by the mesh's rate */
    double lingering;    /* and what it may hold beyond that */
    double astray;       /* the exponent built up while the rate was not known to a half */
    double since;        /* when that passed 1 */
};

struct mode_look {
    double time, step, end;
    double size;        /* of the error */
    struct rates rates; /* on the coarse mesh */
    int order;
    bool restarted;
};

/* Must the rate be found again? If so, hand mode_update the two meshes' Jacobians. */
bool mode_is_due(struct mode *mode, const struct mode_look *look);
void mode_update(struct mode *mode, const struct mode_look *look, const struct linear *fine,
                 const struct linear *coarse, int field);
void mode_note(struct mode *mode, const struct mode_look *look);

static inline bool mode_is_lost(const struct mode *mode)
{
    return mode->astray > 1;
}
