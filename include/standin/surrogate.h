/* Predictions interpolated over the unknowns, with an error estimate of their own.
 *
 * A box about the posterior's peak is the home tile, and copies of it tile the space around. A tile
 * is built on a mesh when first asked for. What it then answers depends on the point and the mesh
 * alone, so all chains share it and no draw depends on their timing. */
#pragma once

#include "solve/solver.h"
#include "standin/chebyshev.h"

enum {
    TILE_REACH = 3,
    TILE_SIDE = 2 * TILE_REACH + 1,
    TILE_COUNT = TILE_SIDE * TILE_SIDE * TILE_SIDE,
    TILE_HOME = TILE_COUNT / 2,
    TILE_NONE = -1
};

struct surrogate_options {
    const double *centre, *reach; /* of the home tile, for each unknown */
    double tolerance;
    double evaluations; /* expected in all; it decides how many solves a tile is worth */
    int threads;
    bool thrifty;
    const struct cancel *cancel;
    const double *data; /* for surrogate_log_likelihood; may be NULL */
};

struct surrogate;

/* NULL if there are more than three unknowns besides the sigmas. */
struct surrogate *surrogate_new(const struct model *model, const struct surrogate_options *options);
void surrogate_free(struct surrogate *surrogate);

int surrogate_tile(const struct surrogate *surrogate, const double *point);

struct surrogate_answer {
    bool given;      /* if not, solve directly */
    double estimate; /* the solver's, plus `error` */
    double error;    /* of the interpolation; both are in the norm of the rule */
};

/* Writes one prediction per observation point, on the noise's scale. Any thread may call it. */
struct surrogate_answer surrogate_predict(struct surrogate *surrogate, int tile, int cells,
                                          const double *point, double *predictions);

/* The same, but for the log-likelihood of the data, at a cost that does not grow with the rows. It
 * is given only where that saves time. */
struct surrogate_answer surrogate_log_likelihood(struct surrogate *surrogate, int tile, int cells,
                                                 const double *point, double *log_likelihood);
/* Read it when no thread is using the surrogate. */
long surrogate_solves(const struct surrogate *surrogate);
