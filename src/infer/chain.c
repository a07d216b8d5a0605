#include "infer/chain.h"

#include "base/memory.h"
#include "base/random.h"
#include "infer/walker.h"
#include "problem/free.h"

#include <math.h>

enum { COARSENING_CHECKS = 8, SPOT_CHECKS = 24 };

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

struct place walker_place(const struct walker *walker, const double *white)
{
    struct place place = {.value = {.outcome = OUTCOME_OUTSIDE, .log_density = -INFINITY}};
    double z[LIMIT_UNKNOWNS];
    doubles_copy(place.white, white, walker->dimension);
    bell_place(walker->commons->ground.frame, white, z);
    place.log_jacobian = free_to_point(walker->model, z, place.point);
    return place;
}

bool walker_stop(struct walker *walker, enum chain_end end)
{
    walker->chain->end = cancel_requested(walker->evaluator.target->cancel) ? CHAIN_CANCELLED : end;
    return false;
}

struct event walker_event(const struct walker *walker, enum event_cause cause,
                          const struct place *place, int cells)
{
    struct event event = {walker->index,      walker->iteration, cause, {0}, place->value.estimate,
                          place->value.bound, walker->cells,     cells, NAN};
    doubles_copy(event.point, place->point, walker->dimension);
    return event;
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
    walker->chain->stopped_at = walker_event(walker, EVENT_SURROGATE, place, walker->cells);
    walker->chain->stopped_at.error = check.error;
    atomic_lower(&walker->commons->last_iteration, walker->iteration);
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
           walker_consider_coarsening(walker);
}

static bool pass_gate(struct walker *walker, struct gate *gate)
{
    if (atomic_load_explicit(&gate->closed, memory_order_relaxed)) {
        pthread_mutex_lock(&gate->mutex);
        while (gate->closed)
            pthread_cond_wait(&gate->opened, &gate->mutex);
        pthread_mutex_unlock(&gate->mutex);
    }
    return !cancel_requested(walker->evaluator.target->cancel) ||
           walker_stop(walker, CHAIN_CANCELLED);
}

void chain_run(struct chain *chain, int index, struct commons *commons)
{
    const struct target *target = commons->target;
    const struct model *model = target->model;
    struct walker walker = {.chain = chain,
                            .model = model,
                            .commons = commons,
                            .rng = random_stream(model->run.seed, RANDOM_CHAIN, index),
                            .index = index,
                            .dimension = model->unknown_count,
                            .cells = commons->cells,
                            .refines = model->run.refine && !target->exact};
    evaluator_init(&walker.evaluator, target);
    walker.evaluator.brief = true;
    bool going = walker_start(&walker);
    while (going && walker.iteration < commons->last_iteration) {
        walker.iteration++;
        going = pass_gate(&walker, commons->gate) && walker_iterate(&walker) && housekeep(&walker);
    }
    if (chain->length == model->run.iterations && chain->end != CHAIN_MISLED)
        chain->end = CHAIN_FINISHED;
    chain->final_cells = walker.cells;
    chain->work = walker.pace.work;
    chain->solves += walker.evaluator.solves;
    evaluator_free(&walker.evaluator);
    gsl_rng_free(walker.rng);
}
