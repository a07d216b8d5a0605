#include "solve/course.h"

#include "estimate/estimate.h"

#include <float.h>
#include <math.h>

/* The transport equation takes at least FEWEST_LOOKS steps, and more while the truncation error
 * changes by over `change_per_look` from one to the next. At a sharp front it always does, and
 * there a third mesh tells more than further steps would. */
enum { FEWEST_LOOKS = 12, MOST_LOOKS = 1024, MOST_LOOKS_WITH_THIRD = 24 };
static const double change_per_look = 0.3;
/* With fewer times than this, an estimate at each costs no more than the looks. */
enum { MANY_TIMES = 1000 };

static void open_window(struct time_stepper *stepper, const struct stretch *stretch)
{
    const double margin = 8 * DBL_EPSILON * stretch->until;
    stepper->system->window = (struct range){stepper->time + margin, stretch->until - margin};
    stepper->longest = stretch->longest;
}

static void restart(struct time_stepper *stepper, const struct stretch *stretch)
{
    struct system *system = stepper->system;
    open_window(stepper, stretch);
    system_close(system, stepper->time, stepper->u);
    for (int k = 0; k < system->shape.fields; k++) /* the values that the ends give count too */
        system->heights[k] =
            real_max(system->heights[k],
                     doubles_norm(stepper->u + system_offset(system, k), system->mesh.cells + 1));
    stepper->rates = system_linearise(system, stepper->time, stepper->u);
    if (system->crossings)
        crossings_restart(system->crossings, stepper->time, stepper->u);
    stepper->method->restart(stepper, stretch->until);
}

struct track course_start(const struct course *course, enum grid grid, enum stepper kind)
{
    const struct pass *pass = course->pass;
    struct time_stepper *stepper = level_stepper(pass->level, pass->cuts, grid, kind);
    struct system *system = stepper->system;
    *stepper = (struct time_stepper){.method = stepper->method,
                                     .system = system,
                                     .options = pass->options,
                                     .u = stepper->u,
                                     .error = stepper->error};
    system_bind(system, pass->request->theta, pass->cuts);
    for (int k = 0; k < system->shape.fields; k++) /* one that starts from rest has no scale yet */
        system->heights[k] = 1e-6 * pass->options.forced_heights[k];
    /* The others only feed the estimate. That needs a few percent, or less if it is to be sharp. */
    if (grid != GRID_FINE)
        stepper->options.tightness *= system->model->rule == RULE_SHARP ? 1.5 : 3;
    open_window(stepper, pass->timetable->stretches);
    system_start(system, pass->initial, stepper->u);
    doubles_fill(stepper->error, 0, system->length);
    restart(stepper, pass->timetable->stretches);
    return (struct track){stepper, pass->timetable->stretches};
}

/* False, with the solution's status set, if the equations have lost their meaning. */
static bool check_state(struct course *course)
{
    course->solution.peclet = real_max(course->solution.peclet, course->fine->rates.peclet);
    return diagnose_state(course->pass->level, course->fine, &course->soundness, &course->solution);
}

static bool fail(struct course *course, enum step_status status)
{
    struct solution *solution = &course->solution;
    solution->failure = (struct failure){course->fine->time, NAN, NAN, EXPR_NONE, 0};
    solution->status = status == STEP_CANCELLED  ? SOLVE_CANCELLED
                       : status == STEP_UNSTABLE ? SOLVE_UNSTABLE
                                                 : SOLVE_TOO_LONG;
    if (status != STEP_CANCELLED && !check_state(course))
        return false;
    if (status == STEP_STUCK)
        diagnose_stuck(course->fine, course->pass->request->theta, solution);
    return false;
}

static void choose_span(struct course *course, double change)
{
    const struct step_options *options = &course->pass->options;
    const double last = real_max(course->fine->step, course->span);
    const double wanted =
        last * real_clamp(change_per_look / change, 0.5, last < options->end / MOST_LOOKS ? 8 : 2);
    /* Spans start at one step and grow, because rough data change fastest at first. */
    const double shortest = course->third.stepper
                                ? real_min(2 * last, options->end / MOST_LOOKS_WITH_THIRD)
                                : real_min(1.15 * last, options->end / MOST_LOOKS);
    course->span = real_min(real_max(wanted, shortest),
                            real_min(options->end / FEWEST_LOOKS, 4 * course->stretch->longest));
}

bool course_catch_up(struct course *course, struct track *track)
{
    const double time = course->fine->time;
    for (struct time_stepper *stepper; (stepper = track->stepper) && stepper->time < time;) {
        if (stepper->time == track->stretch->until)
            restart(stepper, ++track->stretch);
        const enum step_status status = stepper->method->advance(
            stepper, real_min(time, track->stretch->until), course->pass->options.end / 4);
        if (status == STEP_CANCELLED)
            return fail(course, status);
        if (status != STEP_DONE)
            track->stepper = NULL;
        /* The third mesh can be done without, and so can a second opinion that takes too long. */
        const bool needed =
            track == &course->coarse || (track == &course->check && status != STEP_TOO_MANY);
        if (status != STEP_DONE && needed)
            course->solution.doubt = DOUBT_UNCHECKED;
    }
    return true;
}

/* That of the slowest piece. Where D vanishes, nothing is waited for beyond a part of the solve. */
static double settling_time(const struct course *course)
{
    const struct system *system = course->fine->system;
    double slowest = INFINITY;
    for (int k = 0; k < system->shape.fields; k++)
        for (int p = 0; p < system->mesh.piece_count && system->model->equation.fields[k].diffuses;
             p++) {
            const struct mesh_piece *piece = &system->mesh.pieces[p];
            slowest = real_min(slowest, doubles_norm(system->coupling + system_offset(system, k) +
                                                         piece->first + 2,
                                                     piece->cells - 3));
        }
    return real_min(8 / slowest, system->three_point ? INFINITY : course->pass->options.end / 4);
}

static void note_restart(struct course *course)
{
    course->span = 0;
    course->restarted = course->fine->time;
    course->settled = course->fine->time + settling_time(course);
    course->rough_looks = 0;
}

/* After a jump or a kink the truncation error changes within one step, faster than the transport
 * equation can follow. So eta is taken from the two meshes once that has passed. The very first
 * look always shows a change, from nothing. */
static bool get_past_rough_start(struct course *course, double change)
{
    if (course->fine->time < course->settled) {
        course->rough_looks += change > change_per_look;
        course->was_rough |= course->rough_looks > 1;
        return true;
    }
    const bool rough = course->rough_looks > 1;
    course->rough_looks = 0;
    if (rough && !course_catch_up(course, &course->coarse))
        return false;
    if (rough && course->coarse.stepper)
        transport_reseed(course->transport, course->coarse.stepper->u);
    return true;
}

/* Diffusion removes the error of a rough start, unless growth is as fast. */
static bool is_settling(const struct course *course)
{
    const struct time_stepper *fine = course->fine;
    return fine->time < course->settled &&
           fine->rates.growth * (fine->time - course->restarted) < 1;
}

static bool advance_fine(struct course *course, double stop)
{
    struct time_stepper *fine = course->fine;
    while (fine->time < stop) {
        const enum step_status status = fine->method->advance(fine, stop, course->span);
        if (status != STEP_DONE)
            return fail(course, status);
        if (!check_state(course))
            return false;
        const double change = course->transport ? transport_follow(course->transport, fine) : 0;
        choose_span(course, change);
        const bool reseeds = course->rough_looks > 1 && fine->time >= course->settled;
        if (!get_past_rough_start(course, change))
            return false;
        if (course->transport)
            transport_remember(course->transport, fine, reseeds || is_settling(course));
    }
    return true;
}

static bool advance_to(struct course *course, double time)
{
    for (;;) {
        const double stop = real_min(time, course->stretch->until);
        if (!advance_fine(course, stop) || !course_catch_up(course, &course->coarse) ||
            !course_catch_up(course, &course->third))
            return false;
        if (stop == time)
            return true;
        course->stretch++;
        restart(course->fine, course->stretch);
        note_restart(course);
        if (course->transport) {
            course->transport->coarse->window = course->fine->system->window;
            course->transport->step = 0;
        }
    }
}

/* The last time within half a step, over which the error changes too little to peak unseen. */
static int choose_next_look(const struct course *course, int index)
{
    const struct observations *observations = course->pass->observations;
    const struct time_stepper *fine = course->fine;
    const double until =
        real_min(fine->time + real_min(course->span, fine->step) / 2, course->stretch->until);
    int next = index + 1;
    while (observations->time_count > MANY_TIMES && fine->time > 0 &&
           next + 1 < observations->time_count && observations->times[next + 1] < until)
        next++;
    return next;
}

static bool glide_to(struct course *course, double time)
{
    while (course->fine->time < time) {
        const enum step_status status =
            course->fine->method->advance(course->fine, time, course->span);
        if (status != STEP_DONE)
            return fail(course, status);
    }
    return true;
}

static bool visit(struct course *course, int index)
{
    const double time = course->pass->observations->times[index];
    const bool looks = index == course->next_look;
    if (course->solution.status != SOLVE_DONE || !(looks ? advance_to : glide_to)(course, time))
        return false;
    if (looks) {
        course->next_look = choose_next_look(course, index);
        course_read(course, index);
        course->looked = index;
    } else {
        course_glance(course, index);
    }
    return true;
}

static bool begin(struct course *course)
{
    const struct pass *pass = course->pass;
    const struct time_stepper *fine = course->fine =
        course_start(course, GRID_FINE, pass->kind).stepper;
    const struct model *model = fine->system->model;
    course->solution.h = fine->system->mesh.widest;
    if (pass->level->bases)
        machine_bind(pass->level->bases, pass->request->theta->value);
    if (!diagnose_initial(fine, pass->request->theta, &course->solution) || !check_state(course))
        return false;
    /* Other rates may be high only at first, so they make `auto` change over but refuse nothing. */
    const struct rates lasting = {.coupling = fine->rates.coupling};
    if (pass->kind == STEPPER_CASH_KARP &&
        cash_karp_steps(fine->system, pass->may_decline ? fine->rates : lasting,
                        pass->options.end) > pass->planned_most)
        return fail(course, STEP_TOO_MANY);
    note_restart(course);
    if (pass->request->skip_estimate)
        return true;
    course->coarse = course_start(course, GRID_COARSE, pass->kind);
    if (model->estimator == ESTIMATOR_HEURISTIC) /* it needs that system, but not its solution */
        course->coarse.stepper = NULL;
    if (estimate_wants_third(fine->system)) {
        course->third = course_start(course, GRID_THIRD, pass->kind);
        course->third.stepper->options.most = real_min(
            pass->options.most, LIMIT_IMPLICIT_STEPS + MOST_STEPS_PER_KINK * model->kinks.count);
    }
    course->transport = &pass->level->transport;
    transport_start(course->transport, pass->initial, pass->request->theta, fine->u);
    if (model->rule == RULE_SHARP || model->noise.logarithmic || pass->gauge ||
        pass->request->observer)
        course->solution.estimates = pass->estimates;
    return true;
}

static void finish(struct course *course)
{
    struct solution *solution = &course->solution;
    solution->steps = course->fine->steps;
    const struct crossings *crossings = course->fine->system->crossings;
    const struct failure *leapt = crossings && crossings->unresolved.term != EXPR_NONE
                                      ? &crossings->unresolved
                                      : &course->pass->timetable->unresolved;
    if (solution->status == SOLVE_DONE && leapt->term != EXPR_NONE) {
        solution->doubt = DOUBT_LEAPT;
        solution->failure = *leapt;
    }
    if (solution->status == SOLVE_DONE)
        course_sum_up(course);
    if (solution->peclet > 2 + 1e-9)
        solution->doubt = DOUBT_PECLET;
    if (course->fine->unstable)
        solution->doubt = DOUBT_UNSTABLE;
    if (solution->status != SOLVE_DONE || doubt_leaves_no_estimate(solution->doubt) ||
        isnan(solution->estimate))
        solution->estimate = INFINITY;
    if (isinf(solution->estimate) && solution->estimates)
        doubles_fill(course->pass->estimates, INFINITY, course->pass->observations->point_count);
    if (course->pass->request->skip_estimate)
        solution->estimate = NAN;
}

struct solution pass_run(const struct pass *pass)
{
    struct course course = {.pass = pass,
                            .stretch = pass->timetable->stretches,
                            .looked = -1,
                            .solution = {.cells = pass->level->systems[GRID_FINE].mesh.cells,
                                         .stepper = pass->kind,
                                         .predictions = pass->predictions,
                                         .scaled = pass->predictions}};
    bool going = begin(&course);
    for (int index = 0; going && index < pass->observations->time_count; index++)
        going = visit(&course, index);
    finish(&course);
    return course.solution;
}
