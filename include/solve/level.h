/* The workspace for one mesh. Internal to solve/. */
#pragma once

#include "solve/solver.h"
#include "solve/transport.h"

enum grid { GRID_FINE, GRID_COARSE };

struct level {
    int cells;
    enum isa isa;
    bool fuse;
    struct system systems[2];            /* by grid */
    struct time_stepper *steppers[2][2]; /* by grid, then explicit or implicit; made when needed */
    bool estimates;                      /* the coarse system and the transport exist */
    struct transport transport;
    double *along;
};

struct level *level_new(const struct model *model, int cells, struct solver_paths paths);
void level_free(struct level *level);
void level_prepare_estimate(struct level *level, struct features features);
struct time_stepper *level_stepper(struct level *level, enum grid grid, enum stepper kind);
