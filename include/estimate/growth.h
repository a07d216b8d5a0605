/* What the error has grown to, and so how far its later fall can be believed.
 *
 * The transport equation is a linearisation about the computed solution. While the error grows, its
 * share r of the solution's motion is the relative error of the rates that drive both. So the error
 * later falls at a rate that is known only to within r. Where r nears 1 the computed solution has
 * left the true one's path, and the error may seem to die away when it does not. */
#pragma once

#include "scheme/kernel.h"

enum { GROWTH_CLASSES = 12 };

struct growth_peak {
    double size, share;
    double variation; /* of the solution then */
    double time;
};

/* Zero-initialise to start a solve, with `visited` at the initial range. */
struct growth {
    double size;         /* of the error at the last look */
    double gained, path; /* the error's rise and the solution's motion, both of late */
    struct range visited;
    struct growth_peak peaks[GROWTH_CLASSES]; /* the largest for each halving of the share */
};

struct growth_look {
    double time;
    double size;        /* of the error */
    double moved;       /* the solution, since the last look */
    struct range range; /* of the solution */
    bool settling;      /* from a rough start, or onto a switch: such errors do not last */
};

void growth_note(struct growth *growth, const struct growth_look *look);

/* The least that the error may be taken for, given its `size` now and what the two meshes' own
 * difference shows. INFINITY if it cannot be told; `when` then says since when. */
double growth_floor(const struct growth *growth, double size, double two_meshes, double *when);
