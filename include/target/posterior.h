/* The log posterior density, by the cheapest means that keeps the error bound. */
#pragma once

#include "standin/surrogate.h"

/* What all threads share. */
struct target {
    const struct model *model;
    const double *data;          /* one value per observation */
    bool exact;                  /* use the exact solution */
    bool thrifty;                /* see solve_request */
    struct surrogate *surrogate; /* may be NULL */
    const struct cancel *cancel;
};

enum outcome {
    OUTCOME_VALUE,
    OUTCOME_OUTSIDE,  /* the priors' support */
    OUTCOME_HOPELESS, /* below the floor, whatever the solver's error */
    OUTCOME_FAILED,
    OUTCOME_CANCELLED,
};

struct evaluation {
    enum outcome outcome;
    double log_density; /* prior times likelihood, both normalised; -INFINITY without a value */
    double estimate, bound;
    bool interpolated;
};

/* Solves that failed. */
struct failures {
    long count;
    struct solution first;
};

static inline void failures_add(struct failures *failures, const struct failures *more)
{
    if (failures->count == 0)
        failures->first = more->first;
    failures->count += more->count;
}

enum { SCREEN_COUNT = 4 };

/* How a coarse mesh has done at rejecting the proposals that seem poor on it. */
struct screen {
    int cells, tried, rejected;
};

/* One thread's means of evaluating a target. */
struct evaluator {
    const struct target *target;
    struct solver *solver;
    struct exact *exact;
    struct solution last;      /* the latest solve */
    const double *predictions; /* those behind the latest value, on the noise's scale */
    bool brief; /* set it if the predictions and residuals are of no use after evaluate */
    long solves;
    bool visited[TILE_COUNT];
    struct screen screens[SCREEN_COUNT];
    double *interpolated, *residuals; /* the latter are weighed; see bound.h */
    double *data;                     /* on the noise's scale */
    double log_jacobian;              /* of that change of scale */
};

void evaluator_init(struct evaluator *evaluator, const struct target *target);
/* Its solves, and the tiles that it has been to. */
void evaluator_forget(struct evaluator *evaluator);
void evaluator_free(struct evaluator *evaluator);

/* The caller has no use for a density below `floor`, which may be -INFINITY. Whenever there is a
 * value, it is the same for the same point and mesh. */
struct evaluation evaluate(struct evaluator *evaluator, const double *point, int cells,
                           double floor);
/* Without the surrogate. */
struct evaluation evaluate_directly(struct evaluator *evaluator, const double *point, int cells,
                                    double floor);
/* Without the surrogate or the estimate. */
double evaluate_quickly(struct evaluator *evaluator, const double *point, int cells);

/* The same for a point that differs from the latest only in its sigmas, without a solve. */
double evaluate_again(struct evaluator *evaluator, const double *point);

/* What a solve shows of the surrogate at a point. */
struct spot_check {
    bool passed;
    double error; /* how far its predictions are off, or else the solve's own estimate */
};

struct spot_check evaluator_spot_check(struct evaluator *evaluator, const double *point, int cells);
