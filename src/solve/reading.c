/* Reads the solution and its estimate at an observation time. Declared in solve/progress.h. */
#include "solve/progress.h"

#include "estimate/estimate.h"
#include "problem/bound.h"

#include <math.h>

/* The points of one field at one time. */
struct points {
    int from, to;
};

static struct points points_of(const struct observations *observations, int index, int field)
{
    struct points points = {observations->first[index], observations->first[index + 1]};
    while (points.from < points.to && observations->quantity[points.from] != field)
        points.from++;
    while (points.from < points.to && observations->quantity[points.to - 1] != field)
        points.to--;
    return points;
}

/* Fills in the predictions, and their errors of interpolation as their estimates. Returns the
 * largest of those. */
static double predict(const struct progress *progress, int field, struct points points)
{
    const struct pass *pass = progress->pass;
    const struct system *system = progress->fine->system;
    const double *x = pass->observations->x;
    if (progress->fine->time == 0) {
        initial_evaluate(pass->initial, field, x + points.from, points.to - points.from,
                         pass->estimates + points.from);
        doubles_copy(pass->predictions + points.from, pass->estimates + points.from,
                     points.to - points.from);
        doubles_fill(pass->estimates, 0, pass->observations->first[1]);
        doubles_fill(pass->counted, 0, pass->observations->first[1]);
        return 0;
    }
    double largest = 0;
    for (int point = points.from; point < points.to; point++) {
        const struct interpolated found = mesh_interpolate(
            &system->mesh, progress->fine->u + system_offset(system, field), x[point]);
        pass->predictions[point] = found.value;
        pass->estimates[point] = found.error;
        largest = real_max(largest, found.error);
    }
    return largest;
}

static bool wants_second_opinion(const struct progress *progress, const struct estimate *now)
{
    const int cells = progress->solution.cells;
    if (!progress->coarse.stepper || cells > NEVER_CHECKED_ABOVE || progress->fine->unstable ||
        progress->solution.peclet > 2)
        return false;
    return cells < ALWAYS_CHECKED_BELOW || progress->was_rough || now->rough > 0.01 * now->space;
}

static bool get_second_opinion(struct progress *progress, int field, struct estimate *now,
                               double *along)
{
    const struct pass *pass = progress->pass;
    /* Cash-Karp takes four times the steps there. */
    const bool cheap =
        pass->kind == STEPPER_CASH_KARP && progress->fine->system->model->alpha <= 1 &&
        cash_karp_steps(progress->fine->system, progress->fine->rates, pass->options.end) < 400;
    if (!progress->check.stretch) {
        progress->check =
            progress_start(progress, GRID_CHECK, cheap ? STEPPER_CASH_KARP : STEPPER_IMPLICIT);
        progress->check.stepper->options.most =
            LIMIT_IMPLICIT_STEPS / 5.0 + 4 * pass->observations->time_count;
    }
    if (!progress_catch_up(progress, &progress->check))
        return false;
    if (progress->check.stepper)
        estimate_check(now, progress->fine, progress->check.stepper, field, along);
    return true;
}

/* Returns the largest. */
static double estimate_points(const struct progress *progress, struct points points,
                              const double *along)
{
    const struct pass *pass = progress->pass;
    double largest = 0;
    for (int point = points.from; point < points.to; point++) {
        pass->estimates[point] +=
            estimate_at(progress->fine->system, along, pass->observations->x[point],
                        progress->third.stepper != NULL);
        largest =
            isnan(pass->estimates[point]) ? INFINITY : real_max(largest, pass->estimates[point]);
    }
    return largest;
}

/* The worst field and time give the solution its parts and its doubt. A field that is not observed
 * counts only if it has no estimate at all, since the others follow it. */
static void add_estimate(struct progress *progress, int field, struct points points,
                         double interpolation, double *along)
{
    struct solution *solution = &progress->solution;
    const struct meshes meshes = {progress->fine, progress->coarse.stepper,
                                  progress->third.stepper};
    struct estimate now = estimate_now(progress->transport, &meshes, field, along);
    if (wants_second_opinion(progress, &now) && !get_second_opinion(progress, field, &now, along))
        return;
    const double whole =
        now.doubt > DOUBT_REFUTED ? INFINITY : now.space + now.time + now.rough + interpolation;
    const double at_points = along ? estimate_points(progress, points, along) : 0;
    const bool sharp = progress->fine->system->model->rule == RULE_SHARP;
    for (int point = points.from; point < points.to; point++)
        progress->pass->counted[point] = sharp ? progress->pass->estimates[point] : whole;
    const double total = !isfinite(whole)           ? INFINITY
                         : points.from == points.to ? 0
                         : sharp                    ? at_points
                                                    : whole;
    if (total < progress->worst)
        return;
    solution->estimate = progress->worst = total;
    solution->space_part = now.space + now.rough;
    solution->time_part = now.time;
    solution->height = progress->fine->system->heights[field];
    if (solution->doubt > DOUBT_REFUTED)
        return;
    /* A layer that no observation is near does not matter under the sharp rule. */
    solution->doubt = total >= whole / 3 ? now.doubt : DOUBT_NONE;
    solution->failure = now.place;
}

void progress_read(struct progress *progress, int time_index)
{
    const struct pass *pass = progress->pass;
    struct system *system = progress->fine->system;
    const bool estimates = progress->transport && progress->fine->time > 0;
    double *along = progress->solution.estimates ? pass->level->along : NULL;
    if (along)
        doubles_fill(along, 0, system->length);
    if (estimates)
        system_expose(system, progress->fine->time, progress->fine->u);
    for (int k = 0; k < system->shape.fields && progress->solution.status == SOLVE_DONE; k++) {
        const struct points points = points_of(pass->observations, time_index, k);
        const double interpolation = predict(progress, k, points);
        if (estimates)
            add_estimate(progress, k, points, interpolation,
                         along ? along + system_offset(system, k) : NULL);
    }
    if (pass->request->observer)
        pass->request->observer->see(pass->request->observer,
                                     &(struct sight){time_index, &system->mesh,
                                                     system->shape.stride, progress->fine->u,
                                                     along});
}

void progress_sum_up(struct progress *progress)
{
    const struct pass *pass = progress->pass;
    const struct model *model = progress->fine->system->model;
    struct solution *solution = &progress->solution;
    for (int i = 0; model->noise.logarithmic && i < pass->observations->point_count; i++) {
        pass->scaled[i] = noise_scaled(&model->noise, pass->predictions[i]);
        pass->counted[i] =
            noise_scaled_error(&model->noise, pass->predictions[i], pass->counted[i]);
        solution->scaled = pass->scaled;
    }
    if (!progress->transport || !isfinite(solution->estimate))
        return;
    solution->counted = pass->counted;
    solution->estimate = model_error_norm(model, pass->request->theta, pass->counted);
}
