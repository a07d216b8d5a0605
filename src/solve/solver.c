/* Keeps the workspaces, and chooses the stepper and its effort. */
#include "solve/solver.h"

#include "solve/pass.h"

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
    bool switches_in_u;
    struct initial initial;
    struct schedule *schedule;
    struct level *levels[CACHED_LEVELS]; /* the most recently used first */
    double *predictions;
    int capacity;
};

struct solver *solver_new_with(const struct model *model, struct solver_paths paths)
{
    struct solver *solver = NEW(struct solver, 1);
    *solver = (struct solver){
        .model = model_retain(model),
        .paths = paths,
        .switches_in_u = expr_has(&model->equation.pool, model->semilinear.reaction, expr_is_switch,
                                  SYMBOL_BIT(SYMBOL_U) | SYMBOL_BIT(SYMBOL_UX)),
        .initial = initial_new(model, paths.isa),
        .schedule = schedule_new(model)};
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
    schedule_free(solver->schedule);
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
        level_prepare_estimate(level);
    initial_bind(&solver->initial, request->theta);
    const struct timetable *timetable = schedule_plan(solver->schedule, request->theta, end);
    return (struct pass){.request = request,
                         .observations = observations,
                         .level = level,
                         .initial = &solver->initial,
                         .timetable = timetable,
                         .predictions = solver->predictions,
                         .options = {.end = end,
                                     .forced_height = timetable->forced_height,
                                     /* Where F switches with u, each node's crossing costs many
                                        steps, and the mesh errs more. */
                                     .tightness = solver->switches_in_u ? 100 : 1,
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
                        pass.timetable->steps * cash_karp_shortening(cells);
    return pass_run(&pass);
}

/* The stepper's tolerance is a guess. If the time error turns out to matter, it tries harder.
 * If that fails, the first answer stands only as a `last_resort`. */
static struct solution run_implicit(struct pass pass, bool last_resort)
{
    pass.kind = STEPPER_IMPLICIT;
    pass.options.most = LIMIT_IMPLICIT_STEPS;
    const struct solution solution = pass_run(&pass);
    const double negligible = 1e-6 * pass.level->systems[GRID_FINE].height / pow(solution.cells, 2);
    if (!isfinite(solution.estimate) ||
        solution.time_part < fmax(0.25 * solution.space_part, negligible))
        return solution;
    struct pass harder = pass;
    harder.options.tightness *= fmax(1e-3, 0.05 * solution.space_part / solution.time_part);
    const struct solution better = pass_run(&harder);
    /* The first is solved again, for its predictions and its observer. */
    return better.status == SOLVE_DONE || better.status == SOLVE_CANCELLED || !last_resort
               ? better
               : pass_run(&pass);
}

struct solution solver_solve(struct solver *solver, const struct solve_request *request)
{
    const struct pass pass = prepare(solver, request);
    enum stepper wanted = solver->model->stepper;
    if (request->thrifty)
        wanted = solver->model->alpha > 1 ? STEPPER_IMPLICIT : STEPPER_AUTO;
    if (wanted == STEPPER_IMPLICIT)
        return run_implicit(pass, true);
    const struct solution solution = run_cash_karp(pass, wanted == STEPPER_AUTO);
    if (wanted != STEPPER_AUTO || solution.status != SOLVE_TOO_LONG)
        return solution;
    /* Newton's iteration can stall on a term like sqrt(max(u, 0)), which Cash-Karp steps over. */
    const double steps =
        cash_karp_steps(&pass.level->systems[GRID_FINE], (struct rates){0}, pass.options.end);
    const bool bearable = steps * request->cells < bearable_work;
    const struct solution implicit = run_implicit(pass, !bearable);
    const bool stalled = implicit.status == SOLVE_TOO_LONG || implicit.status == SOLVE_SINGULAR;
    return stalled && bearable ? run_cash_karp(pass, false) : implicit;
}
