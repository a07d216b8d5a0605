/* The result of one solve. A failed solve is a result too. */
#pragma once

#include "estimate/doubt.h"
#include "scheme/failure.h"

enum solve_status {
    SOLVE_DONE,
    SOLVE_CANCELLED,
    SOLVE_BLOW_UP,
    SOLVE_SINGULAR,   /* u stays bounded, but F changes too fast for any step */
    SOLVE_UNDEFINED,  /* a formula has no finite value */
    SOLVE_UNMEASURED, /* nor has a measure; the failure's field is that quantity */
    SOLVE_UNSTABLE,
    SOLVE_TOO_LONG,
    SOLVE_NO_DIFFUSION, /* D is negative, or in the paper's form not positive */
};

struct solution {
    enum solve_status status;
    struct failure failure; /* also the place of a doubt */
    int cells;              /* a few more than were asked for, if the mesh is in pieces */
    double h;               /* the widest cell */
    enum stepper stepper;   /* the one that ran */
    long steps;

    double estimate;              /* K, in the norm of the rule; NaN if not asked for */
    double space_part, time_part; /* of the estimate, where it is largest */
    double height;                /* of the field there */
    enum doubt doubt;
    double peclet;

    const double *predictions; /* one per point of the observations */
    /* Likewise, or NULL if they are not made: the paper's class makes them only for an observer. */
    const double *estimates;
    /* On the noise's scale: the predictions and, with an estimate, the errors the rule counts. */
    const double *scaled, *counted;
};

/* Says why a solve failed or its estimate is in doubt, and what to change; nothing if neither. */
void solution_explain(struct text *out, const struct model *model, const struct solution *solution);
/* Roughly the seconds that it took, by a count that is the same on every machine. */
double solution_work(const struct model *model, const struct solution *solution);
/* Could a finer mesh end its doubt, or lower its estimate? */
bool solution_may_improve(const struct solution *solution);
static inline bool solution_meets(const struct solution *solution, double bound)
{
    return solution->estimate <= bound && solution->doubt != DOUBT_REFUTED;
}

/* For one that is to outlive the next solve. */
static inline struct solution solution_without_points(struct solution solution)
{
    solution.predictions = solution.estimates = solution.scaled = solution.counted = NULL;
    return solution;
}

const char *solution_stepper_name(const struct solution *solution);
