#include "infer/tour.h"

#include "base/memory.h"

#include <math.h>

/* A tour of a hundred steps then has about ten jumps for each point, and most of one is enough. */
static const double touring_jump_share = 0.2;

enum move ground_choose_move(const struct ground *ground, const gsl_rng *rng, double jump_share)
{
    return ground->jumps && gsl_rng_uniform(rng) < jump_share ? MOVE_JUMP : twalk_choose_move(rng);
}

double ground_propose(const struct ground *ground, const gsl_rng *rng, enum move move,
                      const double *mover, const double *pivot, double *proposal)
{
    if (move != MOVE_JUMP)
        return twalk_propose(rng, move, ground->frame->dimension, mover, pivot, proposal);
    double from[LIMIT_UNKNOWNS], to[LIMIT_UNKNOWNS];
    bell_place(ground->frame, mover, from);
    const double log_factor = mixture_propose(ground->mixture, rng, from, to);
    bell_whiten(ground->frame, to, proposal);
    return log_factor;
}

double ground_screen(const struct ground *ground, const double *white)
{
    /* It starts where a normal has 1 draw in 100,000 left, and turns away at most 19 in 20, so that
     * a tail that the bells do not know is still found. */
    const double start = 3.5 + sqrt(ground->frame->dimension), deepest = 3;
    double z[LIMIT_UNKNOWNS];
    bell_place(ground->frame, white, z);
    const double distance =
        bell_distance(&ground->mixture->bells[mixture_cell(ground->mixture, z)], z);
    return distance < start * start ? 0 : -fmin(deepest, 2 * (sqrt(distance) - start));
}

static double height_at(const struct ground *ground, const double *white)
{
    double z[LIMIT_UNKNOWNS];
    bell_place(ground->frame, white, z);
    return guide_height(ground->guide, z);
}

void tour_begin(struct tour *tour, const struct ground *ground, const double *first,
                const double *second)
{
    for (int i = 0; i < 2; i++) {
        doubles_copy(tour->points[i], i ? second : first, ground->frame->dimension);
        tour->heights[i] = height_at(ground, tour->points[i]);
    }
    tour->first_height = tour->heights[0];
}

bool tour_step(struct tour *tour, const struct ground *ground, const gsl_rng *rng, enum move *move)
{
    const bool mover = gsl_rng_uniform(rng) < 0.5;
    double proposal[LIMIT_UNKNOWNS];
    *move = ground_choose_move(ground, rng, touring_jump_share);
    const double log_factor =
        ground_propose(ground, rng, *move, tour->points[mover], tour->points[!mover], proposal);
    const double height = log_factor > -INFINITY ? height_at(ground, proposal) : -INFINITY;
    if (!(log(gsl_rng_uniform_pos(rng)) < height - tour->heights[mover] + log_factor))
        return false;
    doubles_copy(tour->points[mover], proposal, ground->frame->dimension);
    tour->heights[mover] = height;
    return true;
}
