/* One iteration of a chain: a plain step, or a part of a tour. Declared in infer/walker.h. */
#include "infer/walker.h"

#include "base/memory.h"

#include <math.h>

/* So many steps make the end of a tour independent of its start. */
enum { TOUR_STEPS_PER_UNKNOWN = 25, FEWEST_TOUR_STEPS = 100 };
/* Iterations for a tour. The longest leaves a run of the default length some 1,200 tours, with
 * which R-hat seldom fails by chance; a short run gets FEWEST_TOURS all the same. */
enum { SHORTEST_STRIDE = 20, LONGEST_STRIDE = 128, FEWEST_TOURS = 1000 };
/* Between those, the seconds of solving that an iteration may cost. */
static const double work_per_iteration = 1.5e-5;
/* Plain steps between tours reach where the guide is wrong. A poor guide gets more of them, and one
 * whose tours are hardly ever accepted is given up. */
static const double usual_plain_share = 0.08, poor_acceptance = 0.4, hopeless_acceptance = 0.05;
enum { TOURS_TO_JUDGE_BY = 60 };
/* Iterations of travel cost a solve each. A few hundred are usual. */
enum { LONGEST_TRAVEL = 2000 };
/* Of plain steps: between tours, and without any. */
static const double guided_jump_share = 0.7, plain_jump_share = 0.15;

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

static void count_move(struct chain *chain, enum move move, bool accepted)
{
    tally(&chain->proposed[move]);
    if (accepted)
        tally(&chain->accepted[move]);
}

/* Metropolis and Hastings' rule, for a point whose density in free coordinates a solve gives. */
static bool decide(struct walker *walker, struct step *step, const double *white, double log_factor)
{
    struct place *mover = &walker->current[step->mover], proposal = walker_place(walker, white);
    const double log_uniform = log(gsl_rng_uniform_pos(walker->rng));
    log_factor += proposal.log_jacobian - mover->log_jacobian;
    if (log_factor > -INFINITY && !walker_judge(walker, mover, &proposal, log_uniform - log_factor))
        return false;
    const double log_ratio = proposal.value.log_density - mover->value.log_density + log_factor;
    step->outcome = (unsigned char)proposal.value.outcome;
    step->accepted = proposal.value.outcome == OUTCOME_VALUE && log_ratio > log_uniform;
    step->log_ratio = (float)fmax(log_ratio, -1e30);
    step->log_uniform = (float)log_uniform;
    if (walker->chain->steps)
        record_scene(walker, &proposal, *step);
    count_move(walker->chain, (enum move)step->move, step->accepted);
    if (step->accepted) {
        *mover = proposal;
        walker->chain->interpolated += proposal.value.interpolated;
        walker->recent_ratio =
            real_max(walker->recent_ratio, proposal.value.estimate / proposal.value.bound);
    }
    return true;
}

static bool step_plainly(struct walker *walker)
{
    const struct ground *ground = &walker->commons->ground;
    const bool second = !walker->guided && gsl_rng_uniform(walker->rng) < 0.5;
    const enum move move =
        walker->travelling
            ? twalk_choose_move(walker->rng)
            : ground_choose_move(ground, walker->rng,
                                 walker->guided ? guided_jump_share : plain_jump_share);
    double white[LIMIT_UNKNOWNS];
    const double log_factor =
        ground_propose(ground, walker->rng, move, walker->current[second].white,
                       walker->current[!second].white, white);
    const double screen =
        walker->evaluator.target->surrogate && !walker->travelling
            ? ground_screen(ground, white) - ground_screen(ground, walker->current[second].white)
            : 0;
    struct step step = {.mover = second,
                        .move = (unsigned char)move,
                        .screened = screen < 0 && log(gsl_rng_uniform_pos(walker->rng)) > screen};
    return decide(walker, &step, white, step.screened ? -INFINITY : log_factor - screen);
}

/* As if a few tours had gone well already. */
static double acceptance_of(const struct pace *pace)
{
    return (pace->accepted + 4.0) / (pace->tours + 4);
}

/* Tours accepted at a rate a are worth a / (2 - a) independent draws each, so a poor guide gets
 * shorter strides.  */
static int choose_stride(const struct walker *walker)
{
    const struct run_options *run = &walker->model->run;
    const double kept = (double)(run->iterations - run->burn_in) * run->chains,
                 a = acceptance_of(&walker->pace);
    const double usual =
        fmin(real_clamp(walker->pace.work / work_per_iteration, SHORTEST_STRIDE, LONGEST_STRIDE),
             kept / FEWEST_TOURS);
    const double worth = fmin(1, a / (2 - a) / 0.7);
    return int_max(1,
                   (int)(usual * worth * (walker->iteration <= run->burn_in ? BURN_IN_HASTE : 1)));
}

static bool correct(struct walker *walker)
{
    struct step step = {.move = MOVE_CORRECTION};
    if (!decide(walker, &step, walker->tour.points[0], tour_log_factor(&walker->tour)))
        return false;
    if (step.accepted)
        walker->current[1] = walker_place(walker, walker->tour.points[1]);
    if (walker->iteration > walker->model->run.burn_in)
        return true;
    walker->pace.tours++;
    walker->pace.accepted += step.accepted;
    if (walker->pace.tours < TOURS_TO_JUDGE_BY ||
        walker->pace.accepted > hopeless_acceptance * walker->pace.tours)
        return true;
    walker->guided = false;
    return walker_settle(walker);
}

/* The chain stays where it is until the tour's last iteration. */
static bool go_on_tour(struct walker *walker)
{
    struct pace *pace = &walker->pace;
    const int steps = int_max(FEWEST_TOUR_STEPS, TOUR_STEPS_PER_UNKNOWN * walker->dimension);
    pace->left--;
    for (int step = steps * pace->left / pace->stride;
         step < steps * (pace->left + 1) / pace->stride; step++) {
        enum move move;
        const bool accepted =
            tour_step(&walker->tour, &walker->commons->ground, walker->rng, &move);
        count_move(walker->chain, move, accepted);
    }
    if (pace->left == 0)
        return correct(walker);
    if (walker->chain->steps) {
        const struct place there = walker_place(walker, walker->tour.points[0]);
        record_scene(walker, &there, (struct step){.move = MOVE_CORRECTION, .on_tour = true});
    }
    return true;
}

static bool step_guided(struct walker *walker)
{
    struct pace *pace = &walker->pace;
    if (pace->left > 0)
        return go_on_tour(walker);
    if (gsl_rng_uniform(walker->rng) <
        (acceptance_of(pace) < poor_acceptance ? 0.5 : usual_plain_share))
        return step_plainly(walker);
    if (!pace->fixed)
        pace->stride = choose_stride(walker);
    pace->fixed = walker->iteration > walker->model->run.burn_in;
    pace->left = pace->stride;
    tour_begin(&walker->tour, &walker->commons->ground, walker->current[0].white,
               walker->current[1].white);
    return go_on_tour(walker);
}

/* A chain that has not reached the posterior in half its burn-in is helped there. */
static void look_for_arrival(struct walker *walker)
{
    const struct ground *ground = &walker->commons->ground;
    const bool there = ground_screen(ground, walker->current[0].white) == 0 &&
                       ground_screen(ground, walker->current[1].white) == 0;
    walker->travelling =
        !there && walker->iteration <= int_min(LONGEST_TRAVEL, walker->model->run.burn_in / 2);
    walker->guided = ground->guide && !walker->travelling;
}

bool walker_iterate(struct walker *walker)
{
    if (walker->travelling)
        look_for_arrival(walker);
    if (!(walker->guided ? step_guided(walker) : step_plainly(walker)))
        return false;
    record(walker);
    return true;
}
