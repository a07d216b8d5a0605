#include "solve/pass.h"

#include "estimate/estimate.h"
#include "scheme/interpolate.h"
#include "solve/diagnose.h"

#include <float.h>
#include <math.h>

/* The transport equation takes at least FEWEST_LOOKS steps, and more while the truncation error
 * changes by over `change_per_look` from one to the next. */
enum { FEWEST_LOOKS = 12, MOST_LOOKS = 1024 };
static const double change_per_look = 0.3;

/* A stepper, and the stretch that it is in. */
struct track {
    struct time_stepper *stepper; /* NULL if it is not needed, or has failed */
    const struct stretch *stretch;
};

struct progress {
    const struct pass *pass;
    struct time_stepper *fine;
    const struct stretch *stretch;
    struct track coarse, check;
    struct transport *transport; /* NULL without an estimate */
    double span;                 /* until the next look */
    double restarted;
    double settled;  /* when a jump at the last restart will have spread over a few cells */
    int rough_looks; /* before then, with a large change */
    bool was_rough;
    struct solution solution;
};

static void restart(struct time_stepper *stepper, const struct stretch *stretch)
{
    struct system *system = stepper->system;
    const double horizon = stretch->until;
    stepper->longest = stretch->longest;
    const double margin = 8 * DBL_EPSILON * horizon;
    system->window = (struct range){stepper->time + margin, horizon - margin};
    system_close(system, stepper->time, stepper->u);
    system->height = real_max(system->height, doubles_norm(stepper->u, system->stencil.cells + 1));
    stepper->rates = system_linearise(system, stepper->time, stepper->u);
    if (system->crossings)
        crossings_restart(system->crossings, stepper->time, stepper->u);
    stepper->method->restart(stepper, horizon);
}

static struct time_stepper *start(const struct pass *pass, enum grid grid, enum stepper kind)
{
    struct time_stepper *stepper = level_stepper(pass->level, grid, kind);
    struct system *system = stepper->system;
    *stepper = (struct time_stepper){.method = stepper->method,
                                     .system = system,
                                     .options = pass->options,
                                     .u = stepper->u,
                                     .error = stepper->error};
    system_bind(system, pass->request->theta);
    /* A solution that starts from rest has no scale yet. */
    system->height = 1e-6 * pass->options.forced_height;
    if (grid != GRID_FINE) /* it only feeds the estimate, which needs a few percent */
        stepper->options.tightness *= 3;
    initial_evaluate(pass->initial, system->x, system->stencil.cells + 1, stepper->u);
    doubles_fill(stepper->error, 0, system->stencil.cells + 1);
    restart(stepper, pass->timetable->stretches);
    return stepper;
}

static void note_peclet(struct progress *progress)
{
    const struct system *system = progress->fine->system;
    progress->solution.peclet =
        real_max(progress->solution.peclet,
                 progress->fine->rates.speed * system->stencil.h / system->diffusion);
}

static bool fail(struct progress *progress, enum step_status status)
{
    struct solution *solution = &progress->solution;
    solution->failure = (struct failure){progress->fine->time, NAN, NAN, EXPR_NONE};
    solution->status = status == STEP_CANCELLED  ? SOLVE_CANCELLED
                       : status == STEP_UNSTABLE ? SOLVE_UNSTABLE
                                                 : SOLVE_TOO_LONG;
    if (status == STEP_STUCK)
        diagnose_stuck(progress->fine, progress->pass->request->theta, solution);
    return false;
}

static void choose_span(struct progress *progress, double change)
{
    const struct step_options *options = &progress->pass->options;
    const double last = real_max(progress->fine->step, progress->span);
    const double wanted =
        last * real_clamp(change_per_look / change, 0.5, last < options->end / MOST_LOOKS ? 8 : 2);
    /* Spans start at one step and grow, because rough data change fastest at first. */
    const double shortest = real_min(1.15 * last, options->end / MOST_LOOKS);
    progress->span = real_min(real_max(wanted, shortest), real_min(options->end / FEWEST_LOOKS,
                                                                   4 * progress->stretch->longest));
}

/* Brings another mesh up to the fine one's time. False only if cancelled. */
static bool catch_up(struct progress *progress, struct track *track)
{
    const double time = progress->fine->time;
    for (struct time_stepper *stepper; (stepper = track->stepper) && stepper->time < time;) {
        if (stepper->time == track->stretch->until)
            restart(stepper, ++track->stretch);
        const enum step_status status = stepper->method->advance(
            stepper, real_min(time, track->stretch->until), progress->pass->options.end / 4);
        if (status == STEP_CANCELLED)
            return fail(progress, status);
        if (status != STEP_DONE)
            track->stepper = NULL;
        /* The second opinion is not owed if it is merely too dear. */
        if (status != STEP_DONE && (track == &progress->coarse || status != STEP_TOO_MANY))
            progress->solution.doubt = DOUBT_UNCHECKED;
    }
    return true;
}

static void note_restart(struct progress *progress)
{
    progress->span = 0;
    progress->restarted = progress->fine->time;
    progress->settled = progress->fine->time + 8 / progress->fine->system->stencil.coupling;
    progress->rough_looks = 0;
}

/* After a jump or a kink the truncation error changes within one step, faster than the transport
 * equation can follow. So eta is taken from the two meshes once that has passed. The very first
 * look always shows a change, from nothing. */
static bool get_past_rough_start(struct progress *progress, double change)
{
    if (progress->fine->time < progress->settled) {
        progress->rough_looks += change > change_per_look;
        progress->was_rough |= progress->rough_looks > 1;
        return true;
    }
    const bool rough = progress->rough_looks > 1;
    progress->rough_looks = 0;
    if (rough && !catch_up(progress, &progress->coarse))
        return false;
    if (rough && progress->coarse.stepper)
        transport_reseed(progress->transport, progress->coarse.stepper->u);
    return true;
}

/* Diffusion removes the error of a rough start, unless growth is as fast. */
static bool is_settling(const struct progress *progress)
{
    const struct time_stepper *fine = progress->fine;
    return fine->time < progress->settled &&
           fine->rates.growth * (fine->time - progress->restarted) < 1;
}

static bool advance_fine(struct progress *progress, double stop)
{
    struct time_stepper *fine = progress->fine;
    while (fine->time < stop) {

        const enum step_status status = fine->method->advance(fine, stop, progress->span);
        if (status != STEP_DONE)
            return fail(progress, status);
        note_peclet(progress);
        const double change = progress->transport ? transport_follow(progress->transport, fine) : 0;
        choose_span(progress, change);
        const bool reseeds = progress->rough_looks > 1 && fine->time >= progress->settled;
        if (!get_past_rough_start(progress, change))
            return false;
        if (progress->transport)
            transport_remember(progress->transport, reseeds || is_settling(progress),
                               fine->options.end);
    }
    return true;
}

static bool advance_to(struct progress *progress, double time)
{
    for (;;) {
        const double stop = real_min(time, progress->stretch->until);
        if (!advance_fine(progress, stop) || !catch_up(progress, &progress->coarse))
            return false;
        if (stop == time)
            return true;
        progress->stretch++;
        note_restart(progress);
        restart(progress->fine, progress->stretch);
        if (progress->transport) {
            progress->transport->coarse->window = progress->fine->system->window;
            progress->transport->step = 0;
        }
    }
}

/* Fills in the predictions at one time, and returns their largest interpolation error. */
static double predict(const struct progress *progress, int index)
{
    const struct pass *pass = progress->pass;
    const struct system *system = progress->fine->system;
    const struct model *model = system->model;
    const int from = pass->observations->first[index], to = pass->observations->first[index + 1];
    if (pass->observations->times[index] == 0) {
        initial_evaluate(pass->initial, pass->observations->x, to, pass->predictions);
        return 0;
    }
    double largest = 0;
    for (int point = from; point < to; point++) {
        const double position = (pass->observations->x[point] - model->left) /
                                (model->right - model->left) * system->stencil.cells;
        const struct interpolated found =
            interpolate(progress->fine->u, system->stencil.cells, position);
        pass->predictions[point] = found.value;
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

static bool get_second_opinion(struct progress *progress, struct estimate *now, double *along)
{
    const struct pass *pass = progress->pass;
    /* Cash-Karp takes four times the steps there. */
    const bool cheap =
        pass->kind == STEPPER_CASH_KARP && progress->fine->system->model->alpha <= 1 &&
        cash_karp_steps(progress->fine->system, progress->fine->rates, pass->options.end) < 400;
    if (!progress->check.stretch) {
        progress->check =
            (struct track){start(pass, GRID_CHECK, cheap ? STEPPER_CASH_KARP : STEPPER_IMPLICIT),
                           pass->timetable->stretches};
        progress->check.stepper->options.most =
            LIMIT_IMPLICIT_STEPS / 5.0 + 4 * pass->observations->time_count;
    }
    if (!catch_up(progress, &progress->check))
        return false;
    if (progress->check.stepper)
        estimate_check(now, progress->fine, progress->check.stepper->u, along);
    return true;
}

static void add_estimate(struct progress *progress, double interpolation, double *along)
{
    struct solution *solution = &progress->solution;
    const struct time_stepper *coarse = progress->coarse.stepper;
    struct estimate now =
        estimate_now(progress->transport, progress->fine, coarse ? coarse->u : NULL, along);
    if (wants_second_opinion(progress, &now) && !get_second_opinion(progress, &now, along))
        return;
    const double total =
        now.doubt > DOUBT_REFUTED ? INFINITY : now.space + now.time + now.rough + interpolation;
    if (total < solution->estimate)
        return;
    solution->estimate = isnan(total) ? INFINITY : total;
    solution->space_part = now.space + now.rough;
    solution->time_part = now.time;
    solution->interpolation_part = interpolation;
    if (solution->doubt < DOUBT_REFUTED) {
        solution->doubt = now.doubt;
        solution->failure = now.place;
    }
}

static void observe(struct progress *progress, int index)
{
    const struct pass *pass = progress->pass;
    struct observer *observer = pass->request->observer;
    const double interpolation = predict(progress, index);
    double *along = observer && progress->transport ? pass->level->along : NULL;
    if (along)
        doubles_fill(along, 0, pass->level->cells + 1);
    if (progress->transport && progress->fine->time > 0)
        add_estimate(progress, interpolation, along);
    if (observer)
        observer->see(observer, index, progress->fine->system->x, progress->fine->u, along);
}

static bool begin(struct progress *progress)
{
    const struct pass *pass = progress->pass;
    const struct time_stepper *fine = progress->fine = start(pass, GRID_FINE, pass->kind);
    if (!(fine->system->diffusion > 0 && isfinite(fine->system->stencil.coupling))) {
        progress->solution.status = SOLVE_NO_DIFFUSION;
        return false;
    }
    if (!diagnose_initial(fine, pass->request->theta, &progress->solution))
        return false;
    /* Rates may be high only at first, so they can make `auto` change over but refuse nothing. */
    if (pass->kind == STEPPER_CASH_KARP &&
        cash_karp_steps(fine->system, pass->may_decline ? fine->rates : (struct rates){0},
                        pass->options.end) > pass->planned_most)
        return fail(progress, STEP_TOO_MANY);
    note_peclet(progress);
    note_restart(progress);
    if (pass->request->skip_estimate)
        return true;
    struct time_stepper *coarse = start(pass, GRID_COARSE, pass->kind);
    progress->coarse =
        (struct track){fine->system->model->estimator == ESTIMATOR_TRANSPORT ? coarse : NULL,
                       pass->timetable->stretches};
    progress->transport = &pass->level->transport;
    transport_start(progress->transport, pass->initial, pass->request->theta, fine->u);
    return true;
}

static void finish(struct progress *progress)
{
    struct solution *solution = &progress->solution;
    solution->steps = progress->fine->steps;
    const struct crossings *crossings = progress->fine->system->crossings;
    const struct failure *leapt = crossings && crossings->unresolved.term != EXPR_NONE
                                      ? &crossings->unresolved
                                      : &progress->pass->timetable->unresolved;
    if (solution->status == SOLVE_DONE && leapt->term != EXPR_NONE) {
        solution->doubt = DOUBT_LEAPT;
        solution->failure = *leapt;
    }
    if (solution->peclet > 2 + 1e-9)
        solution->doubt = DOUBT_PECLET;
    if (progress->fine->unstable)
        solution->doubt = DOUBT_UNSTABLE;
    if (solution->status != SOLVE_DONE || solution->doubt > DOUBT_REFUTED)
        solution->estimate = INFINITY;
    if (progress->pass->request->skip_estimate)
        solution->estimate = NAN;
}

struct solution pass_run(const struct pass *pass)
{
    struct progress progress = {.pass = pass,
                                .stretch = pass->timetable->stretches,
                                .solution = {.cells = pass->level->cells,
                                             .h = pass->level->systems[GRID_FINE].stencil.h,
                                             .stepper = pass->kind,
                                             .predictions = pass->predictions}};
    bool going = begin(&progress);
    for (int index = 0; going && index < pass->observations->time_count; index++) {
        going = progress.solution.status == SOLVE_DONE &&
                advance_to(&progress, pass->observations->times[index]);
        if (going)
            observe(&progress, index);
    }
    finish(&progress);
    return progress.solution;
}
