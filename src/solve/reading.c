/* Reads the solution and its estimate at an observation time. Declared in solve/course.h. */
#include "solve/course.h"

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

/* Returns the error of interpolation. */
static double read_field(const struct course *course, int point)
{
    const struct pass *pass = course->pass;
    const struct system *system = course->fine->system;
    const struct interpolated found = mesh_interpolate(
        &system->mesh, course->fine->u + system_offset(system, pass->observations->quantity[point]),
        pass->observations->x[point]);
    pass->predictions[point] = found.value;
    return found.error;
}

/* Fills in the predictions, and their errors of interpolation as their estimates. Returns the
 * largest of those. */
static double predict(const struct course *course, int field, struct points points)
{
    const struct pass *pass = course->pass;
    const double *x = pass->observations->x;
    if (course->fine->time == 0) {
        const int count = points.to - points.from;
        initial_evaluate(pass->initial, field, x + points.from, count, pass->scaled);
        doubles_copy(pass->predictions + points.from, pass->scaled, count);
        doubles_fill(pass->estimates + points.from, 0, count);
        doubles_fill(pass->counted + points.from, 0, count);
        return 0;
    }
    double largest = 0;
    for (int point = points.from; point < points.to; point++) {
        pass->estimates[point] = read_field(course, point);
        largest = real_max(largest, pass->estimates[point]);
    }
    return largest;
}

static bool wants_second_opinion(const struct course *course, const struct estimate *now)
{
    const int cells = course->solution.cells;
    if (!course->coarse.stepper || cells > NEVER_CHECKED_ABOVE || course->fine->unstable ||
        course->solution.peclet > 2)
        return false;
    return cells < ALWAYS_CHECKED_BELOW || course->was_rough || now->rough > 0.01 * now->space;
}

static void get_second_opinion(struct course *course, int field, struct estimate *now,
                               double *along)
{
    const struct pass *pass = course->pass;
    /* Cash-Karp takes four times the steps there. */
    const bool cheap =
        pass->kind == STEPPER_CASH_KARP && course->fine->system->model->alpha <= 1 &&
        cash_karp_steps(course->fine->system, course->fine->rates, pass->options.end) < 400;
    if (!course->check.stretch) {
        course->check =
            course_start(course, GRID_CHECK, cheap ? STEPPER_CASH_KARP : STEPPER_IMPLICIT);
        /* A second opinion is not worth more than a fifth of the limit. */
        course->check.stepper->options.most =
            (LIMIT_IMPLICIT_STEPS +
             MOST_STEPS_PER_KINK * course->fine->system->model->kinks.count) /
                5 +
            4 * pass->observations->time_count;
    }
    if (course_catch_up(course, &course->check) && course->check.stepper)
        estimate_check(now, course->fine, course->check.stepper, field, along);
}

/* Returns the largest. */
static double estimate_points(const struct course *course, struct points points,
                              const double *along)
{
    const struct pass *pass = course->pass;
    double largest = 0;
    for (int point = points.from; point < points.to; point++) {
        pass->estimates[point] +=
            estimate_at(course->fine->system, along, pass->observations->x[point],
                        course->third.stepper != NULL);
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

static struct meshes meshes_of(const struct course *course)
{
    return (struct meshes){course->fine, course->coarse.stepper, course->third.stepper};
}

static struct account estimate_field(struct course *course, int field, struct points points,
                                     double interpolation, double *along)
{
    const struct meshes meshes = meshes_of(course);
    struct estimate now = estimate_now(course->transport, &meshes, field, along);
    if (wants_second_opinion(course, &now))
        get_second_opinion(course, field, &now, along);
    const double whole = doubt_leaves_no_estimate(now.doubt)
                             ? INFINITY
                             : now.space + now.time + now.rough + interpolation;
    const double at_points = along ? estimate_points(course, points, along) : 0;
    const bool sharp = course->fine->system->model->rule == RULE_SHARP;
    for (int point = points.from; point < points.to; point++)
        course->pass->counted[point] = sharp ? course->pass->estimates[point] : whole;
    return (struct account){now, whole, points.from == points.to ? 0 : sharp ? at_points : whole};
}

/* Returns its error. A design for a plot may ask for what is undefined, such as 0/0 at the start;
 * it gets a gap. */
static double read_measure(struct course *course, int point, struct gauge *gauge)
{
    const struct pass *pass = course->pass;
    const int quantity = pass->observations->quantity[point];
    const struct sensed sensed = gauge_read(gauge, quantity, pass->observations->x[point]);
    pass->predictions[point] = isfinite(sensed.value) ? sensed.value : NAN;
    if (!isfinite(sensed.value) && !pass->request->observations) {
        course->solution.status = SOLVE_UNMEASURED;
        course->solution.failure = (struct failure){
            course->fine->time, pass->observations->x[point], NAN, EXPR_NONE, quantity};
    }
    return isnan(sensed.error) ? INFINITY : sensed.error;
}

/* The present error at a point of another time, and what the rule would count of it. */
struct lent {
    double own, counted;
};

static struct lent error_for(const struct course *course, int time_index, int point,
                             struct sensor *sensor, struct account *accounts)
{
    const struct observations *observations = course->pass->observations;
    const struct system *system = course->fine->system;
    const int quantity = observations->quantity[point];
    if (model_is_measure(system->model, quantity)) {
        gauge_begin(course->pass->gauge, observations->times[time_index], sensor);
        const double error =
            gauge_read(course->pass->gauge, quantity, observations->x[point]).error;
        return isnan(error) ? (struct lent){INFINITY, INFINITY} : (struct lent){error, error};
    }
    const double found = sensor->along
                             ? estimate_at(system, sensor->along + system_offset(system, quantity),
                                           observations->x[point], course->third.stepper != NULL)
                             : 0;
    const double own = isnan(found) ? INFINITY : found,
                 counted = system->model->rule == RULE_SHARP ? own : accounts[quantity].whole;
    accounts[quantity].counted = real_max(accounts[quantity].counted, counted);
    return (struct lent){own, counted};
}

/* For the times since the last look, and those before the next. */
static void cover_glances(const struct course *course, int time_index, struct sensor *sensor,
                          struct account *accounts)
{
    const struct pass *pass = course->pass;
    for (int n = course->looked + 1; n < course->next_look; n++)
        for (int i = pass->observations->first[n];
             n != time_index && i < pass->observations->first[n + 1]; i++) {
            const struct lent lent = error_for(course, n, i, sensor, accounts);
            const bool past = n < time_index;
            pass->estimates[i] =
                past ? real_max(pass->estimates[i], lent.own) + pass->scaled[i] : lent.own;
            pass->counted[i] =
                past ? real_max(pass->counted[i], lent.counted) + pass->scaled[i] : lent.counted;
        }
}

/* Under the paper's rule, a field's error counts at its largest wherever a measure looks. */
static void measure(struct course *course, int time_index, const double *along,
                    struct account *accounts)
{
    const struct pass *pass = course->pass;
    const struct system *system = course->fine->system;
    const bool paper = system->model->rule == RULE_PAPER, at_start = course->fine->time == 0;
    struct sensor sensor = {.meshes = meshes_of(course), .along = along};
    for (int k = 0; k < system->shape.fields; k++)
        sensor_attach(&sensor, k, paper ? accounts[k].whole : 0, accounts[k].now.time);
    struct gauge *gauge = at_start ? pass->start_gauge : pass->gauge;
    gauge_begin(gauge, course->fine->time, at_start ? NULL : &sensor);
    for (int i = pass->observations->first[time_index];
         i < pass->observations->first[time_index + 1]; i++)
        if (model_is_measure(system->model, pass->observations->quantity[i]))
            pass->estimates[i] = pass->counted[i] = read_measure(course, i, gauge);
    if (course->transport && !at_start)
        cover_glances(course, time_index, &sensor, accounts);
    for (int k = 0; k < system->shape.fields; k++)
        accounts[k].counted = real_max(accounts[k].counted, sensor.fields[k].largest_error);
    if (!isnan(sensor.unresolved.x) &&
        !doubt_leaves_no_estimate(accounts[sensor.unresolved.field].now.doubt)) {
        accounts[sensor.unresolved.field].now.doubt = DOUBT_ROUGH;
        accounts[sensor.unresolved.field].now.place = sensor.unresolved;
    }
}

/* The worst field and time give the solution its parts and its doubt. A field that is not observed
 * counts only if it has no estimate at all, since the others follow it. */
static void keep_worst(struct course *course, int field, const struct account *account)
{
    struct solution *solution = &course->solution;
    const double total = isfinite(account->whole) ? account->counted : INFINITY;
    if (total < course->worst)
        return;
    solution->estimate = course->worst = total;
    solution->space_part = account->now.space + account->now.rough;
    solution->time_part = account->now.time;
    solution->height = course->fine->system->heights[field];
    if (doubt_leaves_no_estimate(solution->doubt))
        return;
    /* A layer that no observation is near does not matter under the sharp rule. */
    solution->doubt = total >= account->whole / 3 ? account->now.doubt : DOUBT_NONE;
    solution->failure = account->now.place;
}

static void show(const struct course *course, int time_index)
{
    struct observer *observer = course->pass->request->observer;
    const struct system *system = course->fine->system;
    const double *along = course->solution.estimates ? course->pass->level->along : NULL;
    if (observer)
        observer->see(observer, &(struct sight){time_index, &system->mesh, system->shape.stride,
                                                course->fine->u, along});
}

void course_read(struct course *course, int time_index)
{
    const struct pass *pass = course->pass;
    const struct solution *solution = &course->solution;
    struct system *system = course->fine->system;
    const bool estimates = course->transport && course->fine->time > 0;
    double *along = solution->estimates ? pass->level->along : NULL;
    struct account accounts[LIMIT_FIELDS] = {{.whole = 0}};
    if (along)
        doubles_fill(along, 0, system->length);
    if (estimates)
        system_expose(system, course->fine->time, course->fine->u);
    for (int k = 0; k < system->shape.fields && solution->status == SOLVE_DONE; k++) {
        const struct points points = points_of(pass->observations, time_index, k);
        const double interpolation = predict(course, k, points);
        if (estimates)
            accounts[k] = estimate_field(course, k, points, interpolation,
                                         along ? along + system_offset(system, k) : NULL);
    }
    const bool has_glances = course->next_look > course->looked + 2; /* before this look or after */
    if ((pass->gauge || has_glances) && solution->status == SOLVE_DONE)
        measure(course, time_index, along, accounts);
    for (int k = 0; k < system->shape.fields && estimates && solution->status == SOLVE_DONE; k++)
        keep_worst(course, k, &accounts[k]);
    show(course, time_index);
}

void course_glance(struct course *course, int time_index)
{
    const struct pass *pass = course->pass;
    const struct system *system = course->fine->system;
    const struct observations *observations = pass->observations;
    struct sensor sensor = {.meshes = {course->fine, NULL, NULL}};
    for (int k = 0; pass->gauge && k < system->shape.fields; k++)
        sensor_attach(&sensor, k, 0, 0);
    gauge_begin(pass->gauge, course->fine->time, &sensor);
    for (int i = observations->first[time_index]; i < observations->first[time_index + 1]; i++) {
        const int quantity = observations->quantity[i];
        pass->scaled[i] = 0; /* keeps the error of interpolation until the next look */
        if (model_is_measure(system->model, quantity))
            read_measure(course, i, pass->gauge);
        else
            pass->scaled[i] = read_field(course, i);
    }
    show(course, time_index);
}

void course_sum_up(struct course *course)
{
    const struct pass *pass = course->pass;
    const struct model *model = course->fine->system->model;
    struct solution *solution = &course->solution;
    for (int i = 0; model->noise.logarithmic && i < pass->observations->point_count; i++) {
        pass->scaled[i] = noise_scaled(&model->noise, pass->predictions[i]);
        pass->counted[i] =
            noise_scaled_error(&model->noise, pass->predictions[i], pass->counted[i]);
        solution->scaled = pass->scaled;
    }
    if (!course->transport || !isfinite(solution->estimate))
        return;
    solution->counted = pass->counted;
    solution->estimate = model_error_norm(model, pass->request->theta, pass->counted);
}
