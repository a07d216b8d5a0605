/* Keeps a chain's points within the bound. Declared in infer/walker.h. */
#include "infer/walker.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "problem/free.h"
#include "scheme/system.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { FAILURE_RETRIES = 2 };
/* A proposal this far over the bound is tried on finer meshes before the chain is moved to one. */
static const double far_over = 16;
/* A coarser mesh is tried only if its estimate is expected under this share of the bound, lest the
 * chain go back and forth. */
static const double coarser_share = 0.6;

static int points_with_values(const struct walker *walker)
{
    return walker->guided ? 1 : 2;
}

static void change_mesh(struct walker *walker, enum event_cause cause, const struct place *place,
                        int cells)
{
    struct chain *chain = walker->chain;
    if (chain->event_count < CHAIN_EVENTS) {
        chain->events[chain->event_count] = walker_event(walker, cause, place, cells);
        chain->event_count++;
    }
    walker->cells = cells;
}

static bool misses_bound(const struct walker *walker, const struct evaluation *value)
{
    return walker->refines && value->outcome == OUTCOME_VALUE && value->estimate > value->bound;
}

/* Halves h, unless that or the halvings that must follow would pass the limit. */
static bool refine(struct walker *walker, enum event_cause cause, const struct place *place)
{
    const struct evaluation *value = &place->value;
    outlook_add(&walker->outlook, place->point, walker->dimension, walker->cells,
                value->estimate / value->bound);
    if (2 * walker->cells > LIMIT_CELLS || (walker->evaluator.last.doubt == DOUBT_NONE &&
                                            outlook_is_hopeless(&walker->outlook, walker->model))) {
        walker->chain->stopped_at = walker_event(walker, cause, place, walker->cells);
        return walker_stop(walker, CHAIN_MESH_LIMIT);
    }
    change_mesh(walker, cause, place, 2 * walker->cells);
    return true;
}

/* Draws a point about a bell, twice as widely as the posterior, and nearer if that goes badly. */
static bool scatter(struct walker *walker, struct place *place)
{
    const struct ground *ground = &walker->commons->ground;
    const struct bell *bell = mixture_choose(ground->mixture, walker->rng);
    double white[LIMIT_UNKNOWNS] = {0}, z[LIMIT_UNKNOWNS];
    free_to_point(walker->model, bell->centre, place->point);
    /* Such a draw of a normal posterior falls by 2 for each unknown, on average. */
    const double most_fall = 6 + 3 * walker->dimension;
    const double lowest =
        evaluate_quickly(&walker->evaluator, place->point, walker->cells) - most_fall;
    for (int attempt = 0; attempt < 30; attempt++) {
        for (int k = 0; k < walker->dimension; k++)
            white[k] = gsl_ran_gaussian(walker->rng, 2 * pow(0.7, attempt));
        bell_place(bell, white, z);
        bell_whiten(ground->frame, z, white);
        *place = walker_place(walker, white);
        place->value =
            evaluate_directly(&walker->evaluator, place->point, walker->cells, -INFINITY);
        if (place->value.outcome == OUTCOME_VALUE && place->value.log_density > lowest)
            return true;
    }
    return false;
}

/* A current point has no value on this mesh: replace it, on a finer mesh if need be. */
static bool rescue(struct walker *walker, struct place *place)
{
    walker->chain->replaced_at = walker->iteration;
    for (int retry = 0; !scatter(walker, place); retry++) {
        place->value.estimate = INFINITY;
        place->value.bound = model_bound_at(walker->model, place->point);
        if (walker->evaluator.last.status == SOLVE_TOO_LONG || !walker->refines ||
            retry > 2 * FAILURE_RETRIES || cancel_requested(walker->evaluator.target->cancel)) {
            walker->chain->lost_to = walker->evaluator.last;
            return walker_stop(walker, CHAIN_LOST);
        }
        if (!refine(walker, EVENT_CURRENT, place))
            return false;
    }
    return true;
}

enum settling { SETTLED, UNSETTLED, STOPPED };

/* Evaluates the current points in turn, until one has to be replaced or the mesh refined. */
static enum settling settle_points(struct walker *walker, bool directly)
{
    for (int i = 0; i < points_with_values(walker); i++) {
        struct place *place = &walker->current[i];
        place->value = (directly ? evaluate_directly : evaluate)(&walker->evaluator, place->point,
                                                                 walker->cells, -INFINITY);
        if (place->value.outcome == OUTCOME_CANCELLED) {
            walker_stop(walker, CHAIN_CANCELLED);
            return STOPPED;
        }
        if (place->value.outcome != OUTCOME_VALUE)
            return rescue(walker, place) ? UNSETTLED : STOPPED;
        if (misses_bound(walker, &place->value))
            return refine(walker, EVENT_CURRENT, place) ? UNSETTLED : STOPPED;
    }
    return SETTLED;
}

/* A solve comes first, so that no surrogate is built on a mesh that is about to be left. */
bool walker_settle(struct walker *walker)
{
    enum settling state = UNSETTLED;
    while (state == UNSETTLED) {
        state = settle_points(walker, true);
        if (state == SETTLED && walker->evaluator.target->surrogate)
            state = settle_points(walker, false);
    }
    if (state == SETTLED)
        walker->pace.work = solution_work(walker->model, &walker->evaluator.last);
    return state == SETTLED;
}

/* Tries a failed or badly resolved proposal on finer meshes, without moving the chain there. Leaves
 * it with a value only if the chain must refine to judge it. */
static void probe(struct walker *walker, struct place *proposal, double floor)
{
    struct evaluation finer = proposal->value;
    int failures = 0;
    for (int cells = 2 * walker->cells; cells <= LIMIT_CELLS; cells *= 2) {
        const bool failed = finer.outcome == OUTCOME_FAILED;
        if (failed ? failures++ == FAILURE_RETRIES ||
                         walker->evaluator.last.status == SOLVE_NO_DIFFUSION
                   : !misses_bound(walker, &finer))
            break;
        finer = evaluate_directly(&walker->evaluator, proposal->point, cells, floor);
    }
    if (finer.outcome != OUTCOME_VALUE || isinf(finer.estimate))
        proposal->value.outcome = finer.outcome == OUTCOME_VALUE ? OUTCOME_FAILED : finer.outcome;
    else if (finer.estimate <= finer.bound && finer.log_density < floor)
        proposal->value.outcome = OUTCOME_HOPELESS;
    else if (proposal->value.outcome == OUTCOME_FAILED)
        proposal->value =
            (struct evaluation){OUTCOME_VALUE, -INFINITY, INFINITY, finer.bound, false};
}

bool walker_judge(struct walker *walker, const struct place *mover, struct place *proposal,
                  double hurdle)
{
    for (bool probed = false;; probed = true) {
        const double floor = mover->value.log_density + hurdle;
        const struct evaluation *value = &proposal->value;
        proposal->value = evaluate(&walker->evaluator, proposal->point, walker->cells, floor);
        const bool far =
            !probed && misses_bound(walker, value) && value->estimate > far_over * value->bound;
        if (far || (walker->refines && value->outcome == OUTCOME_FAILED))
            probe(walker, proposal, floor);
        if (value->outcome == OUTCOME_CANCELLED)
            return walker_stop(walker, CHAIN_CANCELLED);
        if (value->outcome == OUTCOME_FAILED)
            failures_add(&walker->chain->failures, &(struct failures){1, walker->evaluator.last});
        if (!misses_bound(walker, value))
            return true;
        if (!refine(walker, EVENT_PROPOSAL, proposal) || !walker_settle(walker))
            return false;
    }
}

bool walker_consider_coarsening(struct walker *walker)
{
    const double ratio = walker->recent_ratio;
    walker->recent_ratio = 0;
    if (walker->cells == walker->commons->cells || ratio == 0 ||
        ratio * (1 << scheme_order(walker->model)) > coarser_share)
        return true;
    for (int i = 0; i < points_with_values(walker); i++) {
        const struct evaluation there = evaluate_directly(
            &walker->evaluator, walker->current[i].point, walker->cells / 2, -INFINITY);
        if (!(there.estimate <= there.bound))
            return true;
    }
    change_mesh(walker, EVENT_COARSEN, &walker->current[0], walker->cells / 2);
    return walker_settle(walker);
}

/* False if the place has no value on this mesh or a few finer ones. */
static bool find_value(struct walker *walker, struct place *place)
{
    for (int retry = 0;; retry++) {
        place->value =
            evaluate_directly(&walker->evaluator, place->point, walker->cells, -INFINITY);
        if (place->value.outcome == OUTCOME_VALUE)
            return true;
        place->value = (struct evaluation){OUTCOME_FAILED, -INFINITY, INFINITY,
                                           model_bound_at(walker->model, place->point), false};
        if (!walker->refines || retry == FAILURE_RETRIES || 2 * walker->cells > LIMIT_CELLS)
            return false;
        change_mesh(walker, EVENT_CURRENT, place, 2 * walker->cells);
    }
}

/* The first point is at the start itself, and the second a posterior's width from it. False if
 * either has no value. */
static bool leave_from_start(struct walker *walker)
{
    double z[LIMIT_UNKNOWNS], white[LIMIT_UNKNOWNS];
    free_from_point(walker->model, walker->model->run.start, z);
    bell_whiten(walker->commons->ground.frame, z, white);
    for (int i = 0; i < 2; i++) {
        walker->current[i] = walker_place(walker, white);
        if (!find_value(walker, &walker->current[i]))
            return false;
        for (int k = 0; k < walker->dimension; k++)
            white[k] += gsl_ran_ugaussian(walker->rng);
    }
    return true;
}

bool walker_start(struct walker *walker)
{
    if (walker->model->run.has_start) {
        walker->travelling = leave_from_start(walker);
        walker->chain->left_start = !walker->travelling;
    }
    walker->guided = walker->commons->ground.guide && !walker->travelling;
    return (walker->travelling ||
            (rescue(walker, &walker->current[0]) && rescue(walker, &walker->current[1]))) &&
           walker_settle(walker);
}
