#include "infer/twalk.h"

#include "base/memory.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdbool.h>

enum { EXPECTED_MOVING = 4 };
static const double walk_reach = 1.5;
static const double traverse_reach = 6;

/* The coordinates that move. */
struct subset {
    int index[LIMIT_UNKNOWNS];
    int count;
};

const char *move_name(enum move move)
{
    static const char *const names[] = {"walk", "traverse", "blow", "hop", "jump", "correction"};
    return names[move];
}

enum move twalk_choose_move(const gsl_rng *rng)
{
    const double u = gsl_rng_uniform(rng);
    return u < 0.4918 ? MOVE_WALK : u < 0.9836 ? MOVE_TRAVERSE : u < 0.9918 ? MOVE_BLOW : MOVE_HOP;
}

/* An empty choice is drawn again: it would only waste the iteration. */
static struct subset choose_subset(const gsl_rng *rng, int dimension)
{
    struct subset subset = {.count = 0};
    while (subset.count == 0)
        for (int j = 0; j < dimension; j++)
            if (dimension <= EXPECTED_MOVING || gsl_rng_uniform(rng) * dimension < EXPECTED_MOVING)
                subset.index[subset.count++] = j;
    return subset;
}

static double walk(const gsl_rng *rng, const struct subset *subset, const double *x,
                   const double *p, double *y)
{
    const double a = walk_reach;
    for (int k = 0; k < subset->count; k++) {
        const int j = subset->index[k];
        const double u = gsl_rng_uniform_pos(rng);
        y[j] = x[j] + (x[j] - p[j]) * a / (1 + a) * (a * u * u + 2 * u - 1);
    }
    return 0;
}

static double traverse(const gsl_rng *rng, const struct subset *subset, const double *x,
                       const double *p, double *y)
{
    const double a = traverse_reach;
    const bool shrinks = gsl_rng_uniform(rng) < (a - 1) / (2 * a);
    const double log_beta = log(gsl_rng_uniform_pos(rng)) / (shrinks ? a + 1 : 1 - a);
    const double beta = exp(log_beta);
    for (int k = 0; k < subset->count; k++) {
        const int j = subset->index[k];
        y[j] = p[j] + beta * (p[j] - x[j]);
    }
    return (subset->count - 2) * log_beta;
}

static double spread(const struct subset *subset, const double *x, const double *p)
{
    double largest = 0;
    for (int k = 0; k < subset->count; k++) {
        const int j = subset->index[k];
        largest = real_max(largest, fabs(x[j] - p[j]));
    }
    return largest;
}

/* Up to a constant. */
static double log_normal(const struct subset *subset, const double *value, const double *mean,
                         double sd)
{
    double squares = 0;
    for (int k = 0; k < subset->count; k++) {
        const int j = subset->index[k];
        const double z = (value[j] - mean[j]) / sd;
        squares += z * z;
    }
    return -subset->count * log(sd) - squares / 2;
}

/* Blow scatters about the other point, and hop about the mover. */
static double scatter(const gsl_rng *rng, const struct subset *subset, bool blow, const double *x,
                      const double *p, double *y)
{
    const double share = blow ? 1 : 1.0 / 3;
    const double forward_sd = share * spread(subset, x, p);
    for (int k = 0; k < subset->count; k++) {
        const int j = subset->index[k];
        y[j] = (blow ? p : x)[j] + gsl_ran_gaussian(rng, forward_sd);
    }
    return log_normal(subset, x, blow ? p : y, share * spread(subset, y, p)) -
           log_normal(subset, y, blow ? p : x, forward_sd);
}

double twalk_propose(const gsl_rng *rng, enum move move, int dimension, const double *mover,
                     const double *pivot, double *proposal)
{
    const struct subset subset = choose_subset(rng, dimension);
    doubles_copy(proposal, mover, dimension);
    double log_factor;
    if (move == MOVE_WALK)
        log_factor = walk(rng, &subset, mover, pivot, proposal);
    else if (move == MOVE_TRAVERSE)
        log_factor = traverse(rng, &subset, mover, pivot, proposal);
    else
        log_factor = scatter(rng, &subset, move == MOVE_BLOW, mover, pivot, proposal);
    for (int j = 0; j < dimension; j++)
        if (proposal[j] == pivot[j])
            return -INFINITY;
    return isnan(log_factor) ? -INFINITY : log_factor;
}
