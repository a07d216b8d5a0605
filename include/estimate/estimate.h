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

/* The solutions at one time. */
struct meshes {
    const struct time_stepper *fine;
    const struct time_stepper *coarse; /* on 2h; NULL for the heuristic estimator */
    const struct time_stepper *third;  /* on about 4h; may be NULL */
};

/* Does the problem get a third mesh, which shows where the order is not the scheme's? */
bool estimate_wants_third(const struct system *fine);

/* For one field. `along` (may be NULL) receives the estimate at each of its nodes. */
struct estimate estimate_now(struct transport *transport, const struct meshes *meshes, int field,
                             double *along);

/* Raises the spatial part to what the solution on the mesh h/2 shows. */
void estimate_check(struct estimate *estimate, const struct time_stepper *fine,
                    const struct time_stepper *finer, int field, double *along);

/* The estimate at a point, from that at the nodes, but for the error of interpolating. */
double estimate_at(const struct system *fine, const double *along, double x, bool by_three_meshes);
