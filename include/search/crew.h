/* Threads that look at the posterior in free coordinates. Internal to search/. */
#pragma once

#include "target/posterior.h"

/* One thread's means. */
struct scout {
    struct evaluator evaluator;
    int cells;
    struct failures failures; /* in its present errand */
    double work;              /* likewise; see solution_work */
};

/* Embed as the first member of the struct that holds the errands' inputs and outputs. */
struct errand {
    void (*run)(struct errand *errand, struct scout *scout, int index);
};

struct crew {
    const struct target *target;
    int size;
    struct scout *scouts;
    struct failures failures;
    double work;
};

struct crew crew_new(const struct target *target, int threads);
/* Returns the solves that it made. */
long crew_free(struct crew *crew);
/* Runs the errand for each index below `count`. Nothing depends on which scout runs which. */
void crew_send(struct crew *crew, struct errand *errand, int count, int cells);

/* The log density, by a solve without its estimate; -INFINITY if it has none. */
double scout_height(struct scout *scout, const double *z);
/* After a finite height: that of a z which differs from the last only in its sigmas. */
double scout_height_again(struct scout *scout, const double *z);
/* After a finite height: the data less the predictions, on the noise's scale. */
void scout_residuals(const struct scout *scout, double *residuals);
/* A height, with the sigmas of z moved to about what its residuals ask for. */
double scout_height_with_sigmas(struct scout *scout, double *z);
