/* Keeps the workspaces, and chooses the stepper and its effort. */
#include "solve/solver.h"

#include "solve/pass.h"
#include "solve/switches.h"

#include <math.h>

enum { CACHED_LEVELS = 6 };

/* `auto` keeps Cash-Karp while it is cheap: few steps times cells, or fewer steps than would cost
 * as much as an implicit solve. */
static const double cheap_work = 6e5;
static const double cheap_steps = 1500;
static const double bearable_work = 3e8;

struct solver {
    const struct model *model;
    struct solver_paths paths;
    struct features features;
    struct initial initial;
    struct switches *switches;
    struct level *levels[CACHED_LEVELS]; /* the most recently used first */
    double *predictions;
    int capacity;
};

struct solver *solver_new_with(const struct model *model, struct solver_paths paths)
{
    struct solver *solver = NEW(struct solver, 1);
    *solver = (struct solver){.model = model_retain(model),
                              .paths = paths,
                              .features = features_scan(model, paths.isa),
                              .initial = initial_new(model, paths.isa),
                              .switches = switches_new(model, paths.isa)};
    return solver;
}

struct solver *solver_new(const struct model *model)
{
    return solver_new_with(model, (struct solver_paths){isa_best(), true});
}

void solver_free(struct solver *solver)
{
    if (!solver)
        return;
    for (int i = 0; i < CACHED_LEVELS; i++)
        level_free(solver->levels[i]);
    machine_free(solver->initial.machine);
    switches_free(solver->switches);
    vector_free(solver->predictions);
    model_release(solver->model);
    free(solver);
}

static struct level *find_level(struct solver *solver, int cells)
{
    int at = 0;
    while (at < CACHED_LEVELS - 1 && solver->levels[at] && solver->levels[at]->cells != cells)
        at++;
    struct level *level = solver->levels[at];
    if (!level || level->cells != cells) {
        level_free(level);
        level = level_new(solver->model, cells, solver->paths);
    }
    for (; at > 0; at--)
        solver->levels[at] = solver->levels[at - 1];
    return solver->levels[0] = level;
}

static struct pass prepare(struct solver *solver, const struct solve_request *request)
{
    const struct observations *observations =
        request->observations ? request->observations : &solver->model->observations;
    const double end = observations->times[observations->time_count - 1];
    if (observations->point_count > solver->capacity) {
        vector_free(solver->predictions);
        solver->capacity = observations->point_count;
        solver->predictions = vector_new(solver->capacity);
    }
    struct level *level = find_level(solver, request->cells);
    if (!request->skip_estimate)
        level_prepare_estimate(level, solver->features);
    initial_bind(&solver->initial, request->theta);
    return (struct pass){
        .request = request,
        .observations = observations,
        .level = level,
        .initial = &solver->initial,
        .switch_times = switches_locate(solver->switches, request->theta, end),
        .predictions = solver->predictions,
        .options = {.end = end,
                    .longest = model_end_time(solver->model) / solver->features.time_samples / 2,
                    .least_height = 1e-6 * solver->features.forced_height,
                    /* Where F switches with u, each node's crossing costs many steps, and the mesh
                       errs more. */
                    .tightness = solver->features.switches_in_u ? 100 : 1,
                    .cancel = request->cancel}};
}

static struct solution run_cash_karp(struct pass pass, bool may_decline)
{
    const int cells = pass.request->cells;
    pass.kind = STEPPER_CASH_KARP;
    pass.may_decline = may_decline;
    pass.planned_most = may_decline
                            ? fmax(cheap_steps, pass.request->thrifty ? 0 : cheap_work / cells)
                            : fmin(LIMIT_EXPLICIT_STEPS, LIMIT_EXPLICIT_WORK / cells);
    pass.options.most = (may_decline ? 3 : 1) * pass.planned_most + pass.observations->time_count +
                        pass.options.end / pass.options.longest;
    return pass_run(&pass);
}

/* The stepper's tolerance is a guess. If the time error turns out to matter, it tries harder. */
static struct solution run_implicit(struct pass pass)
{
    pass.kind = STEPPER_IMPLICIT;
    pass.options.most = LIMIT_IMPLICIT_STEPS;
    const struct solution solution = pass_run(&pass);
    const double negligible = 1e-6 * pass.level->systems[GRID_FINE].height / pow(solution.cells, 2);
    if (!isfinite(solution.estimate) ||
        solution.time_part < fmax(0.25 * solution.space_part, negligible))
        return solution;
    pass.options.tightness *= fmax(1e-3, 0.05 * solution.space_part / solution.time_part);
    return pass_run(&pass);
}

struct solution solver_solve(struct solver *solver, const struct solve_request *request)
{
    const struct pass pass = prepare(solver, request);
    enum stepper wanted = solver->model->stepper;
    if (request->thrifty)
        wanted = solver->model->alpha > 1 ? STEPPER_IMPLICIT : STEPPER_AUTO;
    if (wanted == STEPPER_IMPLICIT)
        return run_implicit(pass);
    const struct solution solution = run_cash_karp(pass, wanted == STEPPER_AUTO);
    if (wanted != STEPPER_AUTO || solution.status != SOLVE_TOO_LONG)
        return solution;
    const struct solution implicit = run_implicit(pass);
    /* Newton's iteration can stall on a term like sqrt(max(u, 0)), which Cash-Karp steps over. */
    const struct system *system = &pass.level->systems[GRID_FINE];
    const bool stalled = implicit.status == SOLVE_TOO_LONG || implicit.status == SOLVE_SINGULAR;
    return stalled &&
                   cash_karp_steps(system, (struct rates){0}, pass.options.end) * request->cells <
                       bearable_work
               ? run_cash_karp(pass, false)
               : implicit;
}
