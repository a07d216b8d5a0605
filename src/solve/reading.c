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
        const int count = points.to - points.from;
        initial_evaluate(pass->initial, field, x + points.from, count, pass->scaled);
        doubles_copy(pass->predictions + points.from, pass->scaled, count);
        doubles_fill(pass->estimates + points.from, 0, count);
        doubles_fill(pass->counted + points.from, 0, count);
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

static void get_second_opinion(struct progress *progress, int field, struct estimate *now,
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
            (LIMIT_IMPLICIT_STEPS +
             MOST_STEPS_PER_KINK * progress->fine->system->model->kinks.count) /
                5 +
            4 * pass->observations->time_count;
    }
    if (progress_catch_up(progress, &progress->check) && progress->check.stepper)
        estimate_check(now, progress->fine, progress->check.stepper, field, along);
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

/* What is known of one field's error at this time. */
struct account {
    struct estimate now;
    double whole;   /* over the mesh */
    double counted; /* where it is observed */
};

static struct meshes meshes_of(const struct progress *progress)
{
    return (struct meshes){progress->fine, progress->coarse.stepper, progress->third.stepper};
}

static struct account estimate_field(struct progress *progress, int field, struct points points,
                                     double interpolation, double *along)
{
    const struct meshes meshes = meshes_of(progress);
    struct estimate now = estimate_now(progress->transport, &meshes, field, along);
    if (wants_second_opinion(progress, &now))
        get_second_opinion(progress, field, &now, along);
    const double whole =
        now.doubt > DOUBT_REFUTED ? INFINITY : now.space + now.time + now.rough + interpolation;
    const double at_points = along ? estimate_points(progress, points, along) : 0;
    const bool sharp = progress->fine->system->model->rule == RULE_SHARP;
    for (int point = points.from; point < points.to; point++)
        progress->pass->counted[point] = sharp ? progress->pass->estimates[point] : whole;
    return (struct account){now, whole, points.from == points.to ? 0 : sharp ? at_points : whole};
}

/* A design for a plot may ask for what is undefined, such as 0/0 at the start; it gets a gap. */
static void read_measures(struct progress *progress, int time_index, struct gauge *gauge)
{
    const struct pass *pass = progress->pass;
    const struct observations *observations = pass->observations;
    for (int i = observations->first[time_index]; i < observations->first[time_index + 1]; i++) {
        const int quantity = observations->quantity[i];
        if (!model_is_measure(progress->fine->system->model, quantity))
            continue;
        const struct sensed sensed = gauge_read(gauge, quantity, observations->x[i]);
        pass->predictions[i] = isfinite(sensed.value) ? sensed.value : NAN;
        pass->estimates[i] = pass->counted[i] = isnan(sensed.error) ? INFINITY : sensed.error;
        if (isfinite(sensed.value) || pass->request->observations)
            continue;
        progress->solution.status = SOLVE_UNMEASURED;
        progress->solution.failure =
            (struct failure){progress->fine->time, observations->x[i], NAN, EXPR_NONE, quantity};
    }
}

/* Under the paper's rule, a field's error counts at its largest wherever a measure looks. */
static void measure(struct progress *progress, int time_index, const double *along,
                    struct account *accounts)
{
    const struct pass *pass = progress->pass;
    const struct system *system = progress->fine->system;
    const bool paper = system->model->rule == RULE_PAPER, at_start = progress->fine->time == 0;
    struct sensor sensor = {.meshes = meshes_of(progress), .along = along};
    for (int k = 0; k < system->shape.fields; k++)
        sensor_attach(&sensor, k, paper ? accounts[k].whole : 0, accounts[k].now.time);
    struct gauge *gauge = at_start ? pass->start_gauge : pass->gauge;
    gauge_begin(gauge, progress->fine->time, at_start ? NULL : &sensor);
    read_measures(progress, time_index, gauge);
    for (int k = 0; k < system->shape.fields; k++)
        accounts[k].counted = real_max(accounts[k].counted, sensor.fields[k].largest_error);
    if (!isnan(sensor.unresolved.x) &&
        accounts[sensor.unresolved.field].now.doubt <= DOUBT_REFUTED) {
        accounts[sensor.unresolved.field].now.doubt = DOUBT_ROUGH;
        accounts[sensor.unresolved.field].now.place = sensor.unresolved;
    }
}

/* The worst field and time give the solution its parts and its doubt. A field that is not observed
 * counts only if it has no estimate at all, since the others follow it. */
static void keep_worst(struct progress *progress, int field, const struct account *account)
{
    struct solution *solution = &progress->solution;
    const double total = isfinite(account->whole) ? account->counted : INFINITY;
    if (total < progress->worst)
        return;
    solution->estimate = progress->worst = total;
    solution->space_part = account->now.space + account->now.rough;
    solution->time_part = account->now.time;
    solution->height = progress->fine->system->heights[field];
    if (solution->doubt > DOUBT_REFUTED)
        return;
    /* A layer that no observation is near does not matter under the sharp rule. */
    solution->doubt = total >= account->whole / 3 ? account->now.doubt : DOUBT_NONE;
    solution->failure = account->now.place;
}

void progress_read(struct progress *progress, int time_index)
{
    const struct pass *pass = progress->pass;
    const struct solution *solution = &progress->solution;
    struct system *system = progress->fine->system;
    const bool estimates = progress->transport && progress->fine->time > 0;
    double *along = solution->estimates ? pass->level->along : NULL;
    struct account accounts[LIMIT_FIELDS] = {{.whole = 0}};
    if (along)
        doubles_fill(along, 0, system->length);
    if (estimates)
        system_expose(system, progress->fine->time, progress->fine->u);
    for (int k = 0; k < system->shape.fields && solution->status == SOLVE_DONE; k++) {
        const struct points points = points_of(pass->observations, time_index, k);
        const double interpolation = predict(progress, k, points);
        if (estimates)
            accounts[k] = estimate_field(progress, k, points, interpolation,
                                         along ? along + system_offset(system, k) : NULL);
    }
    if (pass->gauge && solution->status == SOLVE_DONE)
        measure(progress, time_index, along, accounts);
    for (int k = 0; k < system->shape.fields && estimates && solution->status == SOLVE_DONE; k++)
        keep_worst(progress, k, &accounts[k]);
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
