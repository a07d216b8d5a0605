/* Algorithm 1: the solution, and its after-the-fact error estimate. */
#pragma once

#include "base/isa.h"
#include "base/thread.h"
#include "scheme/system.h"
#include "solve/solution.h"

/* The whole mesh at one observation time. Field k's nodes start at k * stride. */
struct sight {
    int time_index;
    const struct mesh *mesh;
    int stride;
    const double *u;
    const double *estimate; /* NULL if none is made */
};

/* Sees each observation time, in order; a solve may start over. Embed as the first member of the
 * struct that keeps what it sees. */
struct observer {
    void (*see)(struct observer *observer, const struct sight *sight);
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

struct solver *solver_new(const struct model *model);
struct solver *solver_new_with(const struct model *model, struct solver_paths paths);
void solver_free(struct solver *solver);

/* The cells that a request for `cells` gets. */
int solver_cells(struct solver *solver, const struct theta *theta, int cells);

/* The predictions are valid until the next solve. The result depends on the request alone. */
struct solution solver_solve(struct solver *solver, const struct solve_request *request);
