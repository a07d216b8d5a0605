/* Algorithm 1: the solution, and its after-the-fact error estimate. */
#pragma once

#include "base/isa.h"
#include "base/thread.h"
#include "solve/solution.h"

/* Sees the whole mesh at each observation time, in order; a solve may start over. Embed as the
 * first member of the struct that keeps what it sees. */
struct observer {
    /* `x`, `u` and `estimate` (NULL if none is made) are vectors of one value per node. */
    void (*see)(struct observer *observer, int time_index, const double *x, const double *u,
                const double *estimate);
};

struct solve_request {
    const struct theta *theta;
    int cells;
    bool skip_estimate;
    bool thrifty; /* take the faster stepper, whatever the model asks for */
    const struct observations *observations; /* NULL for the model's own */
    struct observer *observer;               /* may be NULL */
    const struct cancel *cancel;             /* may be NULL */
};

/* Workspaces for one model. A solver belongs to one thread, and allocates only for a new mesh. */
struct solver;

/* For tests and benchmarks, which compare the paths. */
struct solver_paths {
    enum isa isa;
    bool fuse;
};

struct solver *solver_new(const struct model *model);
struct solver *solver_new_with(const struct model *model, struct solver_paths paths);
void solver_free(struct solver *solver);

/* The predictions are valid until the next solve. The result depends on the request alone. */
struct solution solver_solve(struct solver *solver, const struct solve_request *request);
