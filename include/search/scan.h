/* Heights at space-filling draws of the priors. Internal to search/. */
#pragma once

#include "search/crew.h"

#include <gsl/gsl_qrng.h>

struct spot {
    double share[LIMIT_UNKNOWNS]; /* of each prior that lies below it */
    double z[LIMIT_UNKNOWNS];
    double height;
    bool climbed;
};

struct scan {
    const struct model *model;
    gsl_qrng *sequence;
    double shift[LIMIT_UNKNOWNS];
    struct spot *spots; /* the highest first */
    int count;
};

struct scan scan_new(const struct model *model);
void scan_free(struct scan *scan);
/* Goes on to `count` spots in all. A power of two fills the space most evenly. */
void scan_extend(struct scan *scan, struct crew *crew, int cells, int count);
/* The highest spot that is above all its neighbours and not yet climbed, which it marks so; NULL
 * if there is none. */
const struct spot *scan_next_start(struct scan *scan);
