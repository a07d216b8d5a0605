/* Puts the after-the-fact estimate K together at an observation time. pdewalk-method(7) explains
 * each part. */
#pragma once

#include "estimate/doubt.h"
#include "estimate/transport.h"

/* The mesh h/2 gives a second opinion on very coarse meshes, and on fairly coarse ones after a
 * rough start or with a rough solution. There the meshes h and 2h can be wrong alike by chance. */
enum { ALWAYS_CHECKED_BELOW = 20, NEVER_CHECKED_ABOVE = 64 };

struct estimate {
    double space, time, rough;
    enum doubt doubt; /* about this estimate, with its place */
    struct failure place;
};

/* Raises the spatial part to what the solution on the mesh h/2 shows. */
void estimate_check(struct estimate *estimate, const struct time_stepper *fine, const double *finer,
                    double *along);

/* `coarse` is the solution on the mesh 2h, or NULL for the heuristic estimator. `along` (may be
 * NULL) receives the estimate at each node. */
struct estimate estimate_now(const struct transport *transport, const struct time_stepper *fine,
                             const double *coarse, double *along);
