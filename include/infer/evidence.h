/* The evidence: the density of the data under the model and its priors. */
#pragma once

#include "standin/mixture.h"
#include "target/posterior.h"

/* Both are NaN if it was not found. */
struct evidence {
    double log, se;
};

struct run;
/* By bridge sampling (Meng and Wong, Statistica Sinica 6, 1996) between a complete run's draws and
 * a mixture that was made without them. Adds its solves to `solves`. */
struct evidence evidence_of(const struct run *run, const struct target *target,
                            const struct mixture *mixture, long *solves);
/* Adds which of two models the data prefer, and by how much. */
void evidence_compare(struct text *out, struct evidence own, struct evidence other,
                      const char *own_name, const char *other_name);
