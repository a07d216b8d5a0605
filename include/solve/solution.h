/* The result of one solve. A failed solve is a result too. */
#pragma once

#include "problem/model.h"

enum solve_status {
    SOLVE_DONE,
    SOLVE_CANCELLED,
    SOLVE_BLOW_UP,
    SOLVE_SINGULAR,  /* u stays bounded, but F changes too fast for any step */
    SOLVE_UNDEFINED, /* a formula has no finite value */
    SOLVE_UNSTABLE,
    SOLVE_TOO_LONG,
    SOLVE_NO_DIFFUSION, /* D is not positive at these values */
};

/* Why the estimate of a finished solve is infinite, or mostly a guard against hidden features. */
enum doubt { DOUBT_NONE, DOUBT_UNSTABLE, DOUBT_PECLET, DOUBT_UNCHECKED, DOUBT_ROUGH };

struct failure {
    double t, x, u;
    expr_id term; /* for SOLVE_UNDEFINED and SOLVE_SINGULAR */
};

struct solution {
    enum solve_status status;
    struct failure failure;
    int cells;
    enum stepper stepper; /* the one that ran */
    long steps;

    double estimate; /* K: the largest over the observation times; NaN if not asked for */
    double space_part, time_part, interpolation_part; /* of the estimate */
    enum doubt doubt;
    double peclet;

    const double *predictions; /* one per point of the observations */
};

/* Says why a solve failed or its estimate is in doubt, and what to change; nothing if neither. */
void solution_explain(struct text *out, const struct model *model, const struct solution *solution);
const char *solution_stepper_name(const struct solution *solution);
