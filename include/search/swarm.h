/* Many short walks on a guide, which together sample it. Internal to search/. */
#pragma once

#include "search/peak.h"
#include "standin/guide.h"

enum { SWARM_WALKERS = 256, SWARM_FLOCKS = 4 };

struct swarm {
    struct task task;
    const struct guide *guide;
    const struct peaks *peaks;
    struct mixture hills; /* their bells */
    double power;         /* on the density; below 1 it reaches further into the tails */
    gsl_rng *rngs[SWARM_FLOCKS];
    double walkers[SWARM_WALKERS][LIMIT_UNKNOWNS];
    double *points; /* of the last flight, by walker */
    int count;
};

struct swarm *swarm_new(const struct guide *guide, const struct peaks *peaks);
void swarm_free(struct swarm *swarm);
/* Puts the walkers on the bells, each in turn. */
void swarm_scatter(struct swarm *swarm, const struct bell *bells, int count);
/* Walks on from where it was. The more bells the guide has, the more points it leaves. */
void swarm_fly(struct swarm *swarm, int threads);
