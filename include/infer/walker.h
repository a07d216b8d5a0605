/* A chain at work. Internal to infer/. */
#pragma once

#include "infer/chain.h"
#include "infer/outlook.h"

struct place {
    double white[LIMIT_UNKNOWNS];
    double point[LIMIT_UNKNOWNS];
    double log_jacobian; /* of the point by its free coordinates */
    struct evaluation value;
};

/* How a chain with a guide spends its iterations. It is fixed once the burn-in is over. */
struct pace {
    int stride; /* iterations for a tour */
    int left;   /* of the present one */
    int tours, accepted;
    bool fixed;
    double work; /* of a solve on the present mesh */
};

struct walker {
    struct chain *chain;
    const struct model *model;
    struct commons *commons;
    struct evaluator evaluator;
    gsl_rng *rng;
    int index, dimension, cells, iteration;
    bool refines;
    bool travelling; /* from the user's start, by the t-walk's own moves */
    bool guided;     /* so that the second point has no value */
    struct place current[2];
    struct tour tour;
    struct pace pace;
    struct outlook outlook;
    double recent_ratio; /* the largest of the points accepted since the last look */
};

/* Without a value. */
struct place walker_place(const struct walker *walker, const double *white);
/* Each of these returns false if the chain must end, having said why. */
bool walker_stop(struct walker *walker, enum chain_end end);
struct event walker_event(const struct walker *walker, enum event_cause cause,
                          const struct place *place, int cells);

/* refine.c */
bool walker_start(struct walker *walker);
/* Recomputes the points, refining until they meet the bound. */
bool walker_settle(struct walker *walker);
/* Evaluates the proposal on a mesh that can judge it, against the same uniform draw throughout.
 * `hurdle` is the least by which its log density must exceed the mover's. */
bool walker_judge(struct walker *walker, const struct place *mover, struct place *proposal,
                  double hurdle);
/* Returns to a coarser mesh if all recent points would have met the bound there with room. */
bool walker_consider_coarsening(struct walker *walker);

/* iterate.c */
bool walker_iterate(struct walker *walker);
