/* The workspace for one mesh. Internal to solve/. */
#pragma once

#include "estimate/transport.h"
#include "solve/solver.h"

/* The mesh h, the mesh 2h, and the mesh h/2 for a second opinion. */
enum grid { GRID_FINE, GRID_COARSE, GRID_CHECK, GRID_COUNT };

struct level {
    int cells;
    enum isa isa;
    bool fuse;
    /* All but the fine system are made when needed. */
    struct system systems[GRID_COUNT];
    struct time_stepper *steppers[GRID_COUNT][2]; /* explicit, then implicit */
    struct transport transport;
    double *along;
};

struct level *level_new(const struct model *model, int cells, struct solver_paths paths);
void level_free(struct level *level);
void level_prepare_estimate(struct level *level);
struct time_stepper *level_stepper(struct level *level, enum grid grid, enum stepper kind);
