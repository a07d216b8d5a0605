#include "search/crew.h"

#include "base/memory.h"
#include "problem/free.h"

#include <math.h>

enum { MOST_SCOUTS = 16 };

struct mission {
    struct task task;
    struct crew *crew;
    struct errand *errand;
    int count;
    atomic_int next;
    struct failures *failures; /* of each index, to be added up in order */
    double *work;
};

struct crew crew_new(const struct target *target, int threads)
{
    const int size = int_min(threads, MOST_SCOUTS);
    const struct crew crew = {.target = target, .size = size, .scouts = NEW(struct scout, size)};
    for (int i = 0; i < size; i++)
        evaluator_init(&crew.scouts[i].evaluator, target);
    return crew;
}

long crew_free(struct crew *crew)
{
    long solves = 0;
    for (int i = 0; i < crew->size; i++) {
        solves += crew->scouts[i].evaluator.solves;
        evaluator_free(&crew->scouts[i].evaluator);
    }
    free(crew->scouts);
    return solves;
}

static void serve(struct task *task, int member)
{
    struct mission *mission = (struct mission *)task;
    struct scout *scout = &mission->crew->scouts[member];
    for (int index; (index = atomic_fetch_add(&mission->next, 1)) < mission->count;) {
        scout->failures.count = 0;
        scout->work = 0;
        mission->errand->run(mission->errand, scout, index);
        mission->failures[index] = scout->failures;
        mission->work[index] = scout->work;
    }
}

void crew_send(struct crew *crew, struct errand *errand, int count, int cells)
{
    struct mission mission = {
        {serve}, crew, errand, count, 0, NEW(struct failures, count), NEW(double, count)};
    for (int i = 0; i < crew->size; i++)
        crew->scouts[i].cells = cells;
    thread_for_each(&mission.task, int_min(crew->size, count), crew->size);
    for (int i = 0; i < count; i++) {
        failures_add(&crew->failures, &mission.failures[i]);
        crew->work += mission.work[i];
    }
    free(mission.failures);
    free(mission.work);
}

static double finite_or_lowest(double height)
{
    return isfinite(height) ? height : -INFINITY;
}

double scout_height(struct scout *scout, const double *z)
{
    struct evaluator *evaluator = &scout->evaluator;
    const struct model *model = evaluator->target->model;
    double point[LIMIT_UNKNOWNS];
    if (cancel_requested(evaluator->target->cancel))
        return -INFINITY;
    const double log_jacobian = free_to_point(model, z, point);
    const long solves = evaluator->solves;
    const double height = evaluate_quickly(evaluator, point, scout->cells) + log_jacobian;
    if (evaluator->solves > solves)
        scout->work += solution_work(model, &evaluator->last);
    if (evaluator->solves > solves && evaluator->last.status != SOLVE_DONE)
        failures_add(&scout->failures, &(struct failures){1, evaluator->last});
    return finite_or_lowest(height);
}

double scout_height_again(struct scout *scout, const double *z)
{
    double point[LIMIT_UNKNOWNS];
    const double log_jacobian = free_to_point(scout->evaluator.target->model, z, point);
    return finite_or_lowest(evaluate_again(&scout->evaluator, point) + log_jacobian);
}

void scout_residuals(const struct scout *scout, double *residuals)
{
    const struct evaluator *evaluator = &scout->evaluator;
    const struct observations *observations = &evaluator->target->model->observations;
    for (int i = 0; i < observations->count; i++)
        residuals[i] = evaluator->data[i] - evaluator->predictions[observations->point[i]];
}

/* The root mean square of the residuals that a sigma serves. */
static double asked_sigma(const struct model *model, const double *residuals, int parameter)
{
    const struct observations *observations = &model->observations;
    double squares = 0, count = 0;
    for (int i = 0; i < observations->count; i++)
        if (model->quantities[observations->quantity[observations->point[i]]].sigma == parameter) {
            const double own =
                residuals[i] / (observations->spreads ? observations->spreads[i] : 1);
            squares += own * own;
            count++;
        }
    return sqrt(squares / count);
}

double scout_height_with_sigmas(struct scout *scout, double *z)
{
    const struct model *model = scout->evaluator.target->model;
    double height = scout_height(scout, z);
    if (height == -INFINITY || model->solved_count == model->unknown_count)
        return height;
    double *residuals = NEW(double, model->observations.count);
    scout_residuals(scout, residuals);
    for (int k = model->solved_count; k < model->unknown_count; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        const double before = z[k], asked = asked_sigma(model, residuals, model->unknowns[k]);
        /* Off the prior's limits, where the free coordinate has no density. */
        z[k] = prior_to_free(prior, real_clamp(asked, prior->low * 1.01, prior->high * 0.99));
        const double there = scout_height_again(scout, z);
        z[k] = there > height ? z[k] : before;
        height = real_max(height, there);
    }
    free(residuals);
    return height;
}
