/* The t-walk in whitened free coordinates, and tours of it on a guide. */
#pragma once

#include "infer/twalk.h"
#include "standin/guide.h"

struct ground {
    const struct bell *frame; /* that whitens */
    const struct mixture *mixture;
    const struct guide *guide; /* NULL for no tours */
    bool jumps;
};

/* One of the t-walk's, or with this chance a jump, if the ground has them. */
enum move ground_choose_move(const struct ground *ground, const gsl_rng *rng, double jump_share);
/* Like twalk_propose. */
double ground_propose(const struct ground *ground, const gsl_rng *rng, enum move move,
                      const double *mover, const double *pivot, double *proposal);

/* For a chain that solves only where it cannot interpolate, most of that work is on proposals far
 * out. A first draw against this cheap log density turns most of them away, and its inverse on the
 * second keeps the posterior exact: Christen and Fox's delayed acceptance. Near the peak it is
 * zero. */
double ground_screen(const struct ground *ground, const double *white);

/* Steps of a pair on the guide, whose end is proposed to the posterior: Liu's surrogate transition.
 * Only the first point is ever kept, so the second stays a draw of the guide and is not solved. */
struct tour {
    double points[2][LIMIT_UNKNOWNS];
    double heights[2];
    double first_height; /* at the start */
};

void tour_begin(struct tour *tour, const struct ground *ground, const double *first,
                const double *second);
/* True if the step was accepted. */
bool tour_step(struct tour *tour, const struct ground *ground, const gsl_rng *rng, enum move *move);

/* On the ratio of the posterior's densities at the first point's end and start. */
static inline double tour_log_factor(const struct tour *tour)
{
    return tour->first_height - tour->heights[0];
}
