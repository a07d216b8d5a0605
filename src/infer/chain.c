#include "infer/chain.h"

#include "base/memory.h"
#include "base/random.h"
#include "infer/outlook.h"
#include "problem/bound.h"
#include "scheme/system.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { FAILURE_RETRIES = 2, COARSENING_CHECKS = 8, SPOT_CHECKS = 24 };

/* A proposal this far over the bound is tried on finer meshes before the chain is moved to one. */
static const double far_over = 16;

struct place {
    double point[LIMIT_UNKNOWNS];
    struct evaluation value;
};

struct walker {
    struct chain *chain;
    const struct model *model;
    struct course *course;
    const struct peak *start;
    struct evaluator evaluator;
    gsl_rng *rng;
    struct twalk_space space;
    int index, dimension, cells, iteration;
    bool refines;
    struct place current[2];
    struct outlook outlook;
    double recent_ratio; /* the largest of the points accepted since the last look */
};

bool chain_init(struct chain *chain, const struct model *model, bool replayable)
{
    const size_t count = (size_t)model->run.iterations, dimension = (size_t)model->unknown_count;
    chain->draws = calloc(count * dimension, sizeof(double));
    chain->log_density = calloc(count, sizeof(double));
    chain->estimate = calloc(count, sizeof(double));
    chain->cells = calloc(count, sizeof(int));
    chain->scenes = replayable ? calloc(3 * count * dimension, sizeof(double)) : NULL;
    chain->steps = replayable ? calloc(count, sizeof(struct step)) : NULL;
    chain->final_cells = model->cells;
    return chain->draws && chain->log_density && chain->estimate && chain->cells &&
           (!replayable || (chain->scenes && chain->steps));
}

void chain_free(struct chain *chain)
{
    free(chain->draws);
    free(chain->log_density);
    free(chain->estimate);
    free(chain->cells);
    free(chain->scenes);
    free(chain->steps);
}

void chain_rewind(struct chain *chain)
{
    chain->length = 0;
    chain->event_count = 0;
    for (enum move move = 0; move < MOVE_COUNT; move++) {
        chain->proposed[move] = 0;
        chain->accepted[move] = 0;
    }
    chain->end = CHAIN_RUNNING;
    chain->worst_ratio = 0;
    chain->failures = (struct failures){0};
    chain->interpolated = chain->replaced_at = 0;
}

static bool stop(struct walker *walker, enum chain_end end)
{
    walker->chain->end = cancel_requested(walker->evaluator.target->cancel) ? CHAIN_CANCELLED : end;
    return false;
}

static struct event event_at(const struct walker *walker, enum event_cause cause,
                             const struct place *place, int cells)
{
    struct event event = {walker->index,      walker->iteration, cause, {0}, place->value.estimate,
                          place->value.bound, walker->cells,     cells, NAN};
    doubles_copy(event.point, place->point, walker->dimension);
    return event;
}

static void change_mesh(struct walker *walker, enum event_cause cause, const struct place *place,
                        int cells)
{
    struct chain *chain = walker->chain;
    if (chain->event_count < CHAIN_EVENTS) {
        chain->events[chain->event_count] = event_at(walker, cause, place, cells);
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
        walker->chain->stopped_at = event_at(walker, cause, place, walker->cells);
        return stop(walker, CHAIN_MESH_LIMIT);
    }
    change_mesh(walker, cause, place, 2 * walker->cells);
    return true;
}

/* Draws a point about the peak, twice as widely as the posterior, and nearer if that goes badly. */
static bool scatter(struct walker *walker, struct place *place)
{
    const struct peak *peak = walker->start;
    peak_to_point(walker->model, peak->z, place->point);
    const double lowest = evaluate_quickly(&walker->evaluator, place->point, walker->cells) - 6 -
                          3 * walker->dimension;
    for (int attempt = 0; attempt < 30; attempt++) {
        double normal[LIMIT_UNKNOWNS], z[LIMIT_UNKNOWNS];
        for (int j = 0; j < walker->dimension; j++) {
            normal[j] = gsl_ran_gaussian(walker->rng, 2 * pow(0.7, attempt));
            z[j] = peak->z[j];
            for (int k = 0; k <= j; k++)
                z[j] += peak->factor[j][k] * normal[k];
        }
        peak_to_point(walker->model, z, place->point);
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
            return stop(walker, CHAIN_LOST);
        }
        if (!refine(walker, EVENT_CURRENT, place))
            return false;
    }
    return true;
}

/* Recomputes both points, refining until both meet the bound. A solve comes first, so that no
 * surrogate is built on a mesh that is about to be left. */
static bool settle(struct walker *walker)
{
    const int turns = walker->evaluator.target->surrogate ? 4 : 2;
    for (int turn = 0; turn < turns; turn++) {
        struct place *place = &walker->current[turn % 2];
        const int cells = walker->cells;
        place->value = (turn < 2 ? evaluate_directly : evaluate)(&walker->evaluator, place->point,
                                                                 cells, -INFINITY);
        if (place->value.outcome == OUTCOME_CANCELLED)
            return stop(walker, CHAIN_CANCELLED);
        const bool lost = place->value.outcome != OUTCOME_VALUE;
        if (lost ? !rescue(walker, place)
                 : misses_bound(walker, &place->value) && !refine(walker, EVENT_CURRENT, place))
            return false;
        if (lost || walker->cells != cells)
            turn = -1;
    }
    return true;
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

/* Evaluates the proposal on a mesh that can judge it, against the same uniform draw throughout.
 * `hurdle` is the least by which its log density must exceed the mover's. */
static bool judge(struct walker *walker, const struct place *mover, struct place *proposal,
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
            return stop(walker, CHAIN_CANCELLED);
        if (value->outcome == OUTCOME_FAILED)
            failures_add(&walker->chain->failures, &(struct failures){1, walker->evaluator.last});
        if (!misses_bound(walker, value))
            return true;
        if (!refine(walker, EVENT_PROPOSAL, proposal) || !settle(walker))
            return false;
    }
}

static void record(struct walker *walker)
{
    struct chain *chain = walker->chain;
    const struct place *first = &walker->current[0];
    const int at = walker->iteration - 1;
    doubles_copy(chain->draws + (size_t)at * (size_t)walker->dimension, first->point,
                 walker->dimension);
    chain->log_density[at] = first->value.log_density;
    chain->estimate[at] = first->value.estimate;
    chain->cells[at] = walker->cells;
    if (at >= walker->model->run.burn_in)
        chain->worst_ratio =
            real_max(chain->worst_ratio, first->value.estimate / first->value.bound);
    atomic_store_explicit(&chain->length, walker->iteration, memory_order_release);
}

/* Only this thread writes the count, so it needs no locked instruction. */
static void tally(atomic_int *count)
{
    atomic_store_explicit(count, atomic_load_explicit(count, memory_order_relaxed) + 1,
                          memory_order_relaxed);
}

static void record_scene(const struct walker *walker, const struct place *proposal,
                         struct step step)
{
    const struct place *places[] = {&walker->current[0], &walker->current[1], proposal};
    const size_t at = (size_t)walker->iteration - 1;
    walker->chain->steps[at] = step;
    for (size_t i = 0; i < 3; i++)
        doubles_copy(walker->chain->scenes + (3 * at + i) * (size_t)walker->dimension,
                     places[i]->point, walker->dimension);
}

static bool iterate(struct walker *walker)
{
    struct chain *chain = walker->chain;
    const bool second = gsl_rng_uniform(walker->rng) < 0.5;
    const enum move move = twalk_choose_move(walker->rng);
    struct place *mover = &walker->current[second];
    struct place proposal = {.value = {.outcome = OUTCOME_OUTSIDE, .log_density = -INFINITY}};
    const double log_factor = twalk_propose(walker->rng, move, &walker->space, mover->point,
                                            walker->current[!second].point, proposal.point);
    const double log_uniform = log(gsl_rng_uniform_pos(walker->rng));
    if (log_factor > -INFINITY && !judge(walker, mover, &proposal, log_uniform - log_factor))
        return false;
    const double log_ratio = proposal.value.log_density - mover->value.log_density + log_factor;
    const bool accepted = proposal.value.outcome == OUTCOME_VALUE && log_ratio > log_uniform;
    if (chain->steps)
        record_scene(walker, &proposal,
                     (struct step){second, (unsigned char)move,
                                   (unsigned char)proposal.value.outcome, accepted,
                                   (float)fmax(log_ratio, -1e30), (float)log_uniform});
    tally(&chain->proposed[move]);
    if (accepted) {
        tally(&chain->accepted[move]);
        *mover = proposal;
        chain->interpolated += proposal.value.interpolated;
        walker->recent_ratio =
            real_max(walker->recent_ratio, proposal.value.estimate / proposal.value.bound);
    }
    record(walker);
    return true;
}

/* Returns to a coarser mesh if all recent points would have met the bound there with room. */
static bool consider_coarsening(struct walker *walker)
{
    const double ratio = walker->recent_ratio;
    walker->recent_ratio = 0;
    if (walker->cells == walker->course->cells || ratio == 0 ||
        ratio * (1 << scheme_order(walker->model)) > 0.6)
        return true;
    for (int i = 0; i < 2; i++) {
        const struct evaluation there = evaluate_directly(
            &walker->evaluator, walker->current[i].point, walker->cells / 2, -INFINITY);
        if (!(there.estimate <= there.bound))
            return true;
    }
    change_mesh(walker, EVENT_COARSEN, &walker->current[0], walker->cells / 2);
    return settle(walker);
}

static bool spot_check(struct walker *walker)
{
    const struct place *place = &walker->current[0];
    if (!place->value.interpolated)
        return true;
    const struct spot_check check =
        evaluator_spot_check(&walker->evaluator, place->point, walker->cells);
    if (check.passed)
        return true;
    walker->chain->end = CHAIN_MISLED;
    walker->chain->stopped_at = event_at(walker, EVENT_SURROGATE, place, walker->cells);
    walker->chain->stopped_at.error = check.error;
    atomic_int *shared = &walker->course->last_iteration;
    for (int last = *shared; walker->iteration < last;)
        if (atomic_compare_exchange_weak(shared, &last, walker->iteration))
            break;
    return false;
}

/* Two thirds of the spot checks fall in the burn-in, where a failed one wastes little work. */
static bool housekeep(struct walker *walker)
{
    const struct run_options *run = &walker->model->run;
    const bool burning = walker->iteration < run->burn_in;
    const int between_checks = burning ? run->burn_in / (2 * SPOT_CHECKS / 3)
                                       : (run->iterations - run->burn_in) / (SPOT_CHECKS / 3);
    if (walker->iteration % int_max(20, between_checks) == 0 && !spot_check(walker))
        return false;
    return !burning || walker->iteration % int_max(50, run->burn_in / COARSENING_CHECKS) != 0 ||
           consider_coarsening(walker);
}

static bool pass_gate(struct walker *walker, struct gate *gate)
{
    if (atomic_load_explicit(&gate->closed, memory_order_relaxed)) {
        pthread_mutex_lock(&gate->mutex);
        while (gate->closed)
            pthread_cond_wait(&gate->opened, &gate->mutex);
        pthread_mutex_unlock(&gate->mutex);
    }
    return !cancel_requested(walker->evaluator.target->cancel) || stop(walker, CHAIN_CANCELLED);
}

void chain_run(struct chain *chain, int index, struct course *course, const struct peak *start)
{
    const struct target *target = course->target;
    const struct model *model = target->model;
    struct walker walker = {.chain = chain,
                            .model = model,
                            .course = course,
                            .start = start,
                            .rng = random_stream(model->run.seed, RANDOM_CHAIN, index),
                            .index = index,
                            .dimension = model->unknown_count,
                            .cells = course->cells,
                            .refines = model->run.refine && !target->exact};
    walker.space.dimension = walker.dimension;
    for (int k = 0; k < walker.dimension; k++)
        walker.space.unit[k] = peak_sd(start, model, k);
    evaluator_init(&walker.evaluator, target);
    bool going = rescue(&walker, &walker.current[0]) && rescue(&walker, &walker.current[1]) &&
                 settle(&walker);
    while (going && walker.iteration < course->last_iteration) {
        walker.iteration++;
        going = pass_gate(&walker, course->gate) && iterate(&walker) && housekeep(&walker);
    }
    if (chain->length == model->run.iterations && chain->end != CHAIN_MISLED)
        chain->end = CHAIN_FINISHED;
    chain->final_cells = walker.cells;
    chain->solves += walker.evaluator.solves;
    evaluator_free(&walker.evaluator);
    gsl_rng_free(walker.rng);
}
