/* One solve at the explored values, set against the best reference there is. */
#pragma once

#include "problem/bound.h"
#include "solve/curves.h"
#include "solve/solver.h"

enum reference {
    REFERENCE_NONE,
    REFERENCE_EXACT,
    REFERENCE_FINER, /* a solve on a much finer mesh */
};

/* The whole mesh at one observation time. Field k starts at k * (solution.cells + 1). */
struct snapshot {
    int time_index;
    double *u, *estimate;
    double *reference; /* NULL without one */
};

struct study {
    const struct model *model;
    struct solution solution; /* without its points */
    enum reference reference;
    int reference_cells;
    double error; /* in the norm of the rule; NaN without a reference */
    double *x;
    /* By time: all of them, or an even choice that ends with the last. */
    struct snapshot *snapshots;
    int snapshot_count;
    double *predictions, *estimates, *counted; /* one per point, as a solution has them */
    double *errors; /* likewise, against the reference and on the noise's scale */
    /* Of what the snapshots do not show: sensors over time, and measures along x. */
    struct curves curves;
    double *curve_values; /* one per entry; NULL if they were not made */
    double seconds;       /* of the solve with its estimate */
};

struct study_request {
    int cells;
    bool finer; /* without an exact solution, make the finer solve */
    const struct cancel *cancel;
    bool curves; /* make them */
};

struct study *study_new(const struct model *model, struct solver *solver,
                        struct study_request request);
void study_free(struct study *study);

int study_snapshot_count(const struct model *model);
/* A snapshot's index into the observation times. */
int study_snapshot_time(const struct model *model, int snapshot);

/* The cells of the mesh that stands in for the exact solution; 0 if the limit leaves none. */
int study_finer_cells(int cells);
const char *reference_name(enum reference reference);

static inline bool study_within_bound(const struct study *study)
{
    return solution_meets(&study->solution, model_explored_bound(study->model));
}

/* fit.c. The coarsest mesh whose estimate meets the bound, and is not refuted by a reference; 0 if
 * none within the limit does. */
int study_fit_cells(const struct model *model, struct solver *solver, const struct cancel *cancel);

struct fitting {
    int cells;
    bool tried; /* if not, it is extrapolated from coarser meshes */
};

/* The same for a remark in a report, which must not take more than a few seconds. */
struct fitting study_fit_briefly(const struct model *model, struct solver *solver,
                                 const struct cancel *cancel);
