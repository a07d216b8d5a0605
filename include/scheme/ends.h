/* What the conditions at one end make of the fields' values and slopes there. For volumes.c. */
#pragma once

#include "expr/machine.h"
#include "problem/model.h"

struct end_state {
    const struct model *model;
    enum side side;
    int given[LIMIT_FIELDS], given_count;     /* the fields whose value the end gives */
    int related[LIMIT_FIELDS], related_count; /* and those whose slope a relation does */
    int place[LIMIT_FIELDS];                  /* of each field among the latter, or -1 */
    bool at_rest;                             /* all those slopes are always zero */
    struct machine *values, *relations;       /* the latter also gives their derivatives */
    double *results;
    /* The fields' values and slopes are in its scalars. */
    struct machine_input input;
    /* How each slope follows each field's value at the end node, and at the next. */
    double by_own[LIMIT_FIELDS][LIMIT_FIELDS], by_next[LIMIT_FIELDS][LIMIT_FIELDS];
};

void end_state_init(struct end_state *end, const struct model *model, enum side side, enum isa isa);
void end_state_free(struct end_state *end);
void end_state_bind(struct end_state *end, const struct theta *theta);

/* The fields near the end: field k, n nodes in, is at u[k * stride + n * inward]. */
struct near_end {
    int stride, inward;
    double h;
};

void end_state_give_values(struct end_state *end, double t, double *u, int stride);
void end_state_find_slopes(struct end_state *end, double t, const double *u, struct near_end near);
/* After that. */
void end_state_linearise(struct end_state *end, struct near_end near);
