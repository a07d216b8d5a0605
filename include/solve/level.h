/* The workspace for one mesh. Internal to solve/. */
#pragma once

#include "estimate/transport.h"
#include "solve/solver.h"

/* The mesh h, the meshes 2h and 4h, and the mesh h/2 for a second opinion. */
enum grid { GRID_FINE, GRID_COARSE, GRID_THIRD, GRID_CHECK, GRID_COUNT };

struct level {
    struct solver_paths paths;
    /* All but the fine system are made when needed. */
    struct system systems[GRID_COUNT];
    struct time_stepper *steppers[GRID_COUNT][2]; /* explicit, then implicit */
    struct transport transport;
    double *along;         /* a fine state */
    struct machine *bases; /* of the fractional powers, into `base_values`; NULL without any */
    double *base_values[MOST_BASES], *base_block;
};

struct level *level_new(const struct model *model, const struct cuts *cuts,
                        struct solver_paths paths);
void level_free(struct level *level);
/* The cuts have the cells that the level was made for. */
void level_prepare_estimate(struct level *level, const struct cuts *cuts);
struct time_stepper *level_stepper(struct level *level, const struct cuts *cuts, enum grid grid,
                                   enum stepper kind);
