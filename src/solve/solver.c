/* Keeps the workspaces, and chooses the stepper and its effort. */
#include "solve/solver.h"

#include "scheme/breaks.h"
#include "solve/pass.h"

#include <math.h>

enum { CACHED_LEVELS = 6 };

/* `auto` keeps Cash-Karp while it is cheap: few steps times cells, or fewer steps than would cost
 * as much as an implicit solve. */
static const double cheap_work = 6e5;
static const double cheap_steps = 1500;
static const double cheap_volume_steps = 100; /* without the fused kernel, a step costs far more */
static const double bearable_work = 3e8;
/* The implicit stepper takes some twenty steps to pass a kink in a series, so this many cost it as
 * much as a whole smooth solve. */
static const double kinks_like_a_solve = 8;

struct solver {
    const struct model *model;
    struct solver_paths paths;
    bool switches_in_u;
    struct initial initial;
    struct gauge *gauge, *start_gauge;
    struct schedule *schedule;
    struct level *levels[CACHED_LEVELS]; /* the most recently used first */
    struct breaks *breaks;
    double *predictions, *estimates, *scaled, *counted, *block;
    int capacity;
};

struct solver *solver_new_with(const struct model *model, struct solver_paths paths)
{
    struct solver *solver = NEW(struct solver, 1);
    *solver =
        (struct solver){.model = model_retain(model),
                        .paths = paths,
                        .switches_in_u = equation_has_in_fields(&model->equation, expr_is_switch),
                        .breaks = breaks_new(model),
                        .initial = initial_new(model, paths.isa),
                        .gauge = gauge_new(model, BASIS_MESH),
                        .start_gauge = gauge_new(model, BASIS_START),
                        .schedule = schedule_new(model)};
    return solver;
}

struct solver *solver_new(const struct model *model)
{
    return solver_new_with(model, (struct solver_paths){.isa = isa_best(), .fuse = true});
}

void solver_free(struct solver *solver)
{
    if (!solver)
        return;
    for (int i = 0; i < CACHED_LEVELS; i++)
        level_free(solver->levels[i]);
    initial_free(&solver->initial);
    gauge_free(solver->gauge);
    gauge_free(solver->start_gauge);
    breaks_free(solver->breaks);
    schedule_free(solver->schedule);
    vector_free(solver->block);
    model_release(solver->model);
    free(solver);
}

int solver_cells(struct solver *solver, const struct theta *theta, int cells)
{
    const struct cuts *cuts = breaks_cut(solver->breaks, theta, cells);
    int total = 0;
    for (int p = 0; p < cuts->count; p++)
        total += cuts->cells[p];
    return total;
}

static bool fits(const struct level *level, const struct cuts *cuts)
{
    return mesh_has_cells_of(&level->systems[GRID_FINE].mesh, cuts);
}

static struct level *find_level(struct solver *solver, const struct cuts *cuts)
{
    int at = 0;
    while (at < CACHED_LEVELS - 1 && solver->levels[at] && !fits(solver->levels[at], cuts))
        at++;
    struct level *level = solver->levels[at];
    if (!level || !fits(level, cuts)) {
        level_free(level);
        level = level_new(solver->model, cuts, solver->paths);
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
        double **const slots[] = {&solver->predictions, &solver->estimates, &solver->scaled,
                                  &solver->counted};
        vector_free(solver->block);
        solver->capacity = observations->point_count;
        solver->block = vector_block(solver->capacity, slots, COUNT_OF(slots));
    }
    const struct cuts *cuts = breaks_cut(solver->breaks, request->theta, request->cells);
    struct level *level = find_level(solver, cuts);
    if (!request->skip_estimate)
        level_prepare_estimate(level, cuts);
    initial_bind(&solver->initial, request->theta);
    gauge_bind(solver->gauge, request->theta);
    gauge_bind(solver->start_gauge, request->theta);
    const struct timetable *timetable = schedule_plan(solver->schedule, request->theta, end);
    return (struct pass){.request = request,
                         .observations = observations,
                         .level = level,
                         .initial = &solver->initial,
                         .gauge = solver->gauge,
                         .start_gauge = solver->start_gauge,
                         .cuts = cuts,
                         .timetable = timetable,
                         .estimates = solver->estimates,
                         .predictions = solver->predictions,
                         .scaled = solver->scaled,
                         .counted = solver->counted,
                         .options = {.end = end,
                                     .forced_heights = timetable->forced_heights,
                                     /* Where F switches with u, each node's crossing costs many
                                        steps, and the mesh errs more. */
                                     .tightness = solver->switches_in_u ? 100 : 1,
                                     .cancel = request->cancel}};
}

static double kinks_of(const struct pass *pass)
{
    return pass->level->systems[GRID_FINE].model->kinks.count;
}

static struct solution run_cash_karp(struct pass pass, bool may_decline)
{
    const int cells = pass.level->systems[GRID_FINE].mesh.cells;
    pass.kind = STEPPER_CASH_KARP;
    pass.may_decline = may_decline;
    const double effort = 1 + kinks_of(&pass) / kinks_like_a_solve;
    const double cheap =
        pass.level->systems[GRID_FINE].volumes
            ? effort * cheap_volume_steps
            : fmax(effort * cheap_steps, pass.request->thrifty ? 0 : cheap_work / cells);
    pass.planned_most =
        may_decline ? cheap : fmin(LIMIT_EXPLICIT_STEPS, LIMIT_EXPLICIT_WORK / cells);
    pass.options.most = (may_decline ? 3 : 1) * pass.planned_most + pass.observations->time_count +
                        kinks_of(&pass) + pass.timetable->steps * cash_karp_shortening(cells);
    return pass_run(&pass);
}

/* The stepper's tolerance is a guess. If the time error turns out to matter, it tries harder.
 * If that fails, the first answer stands only as a `last_resort`. */
static struct solution run_implicit(struct pass pass, bool last_resort)
{
    pass.kind = STEPPER_IMPLICIT;
    pass.options.most = LIMIT_IMPLICIT_STEPS + MOST_STEPS_PER_KINK * kinks_of(&pass);
    const struct solution solution = pass_run(&pass);
    const double negligible = 1e-6 * solution.height / pow(solution.cells, 2);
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

/* Newton's iteration can stall on a term like sqrt(max(u, 0)), which Cash-Karp steps over. */
static bool has_stalled(const struct solution *implicit)
{
    return implicit->status == SOLVE_TOO_LONG || implicit->status == SOLVE_SINGULAR;
}

struct solution solver_solve(struct solver *solver, const struct solve_request *request)
{
    const struct pass pass = prepare(solver, request);
    enum stepper wanted = solver->model->stepper;
    if (request->thrifty)
        wanted = solver->model->alpha > 1 ? STEPPER_IMPLICIT : STEPPER_AUTO;
    if (wanted == STEPPER_IMPLICIT)
        return run_implicit(pass, true);
    /* Cash-Karp lands on each time, where the implicit stepper reads them off its polynomial. */
    if (wanted == STEPPER_AUTO && pass.observations->time_count > cheap_steps + kinks_of(&pass)) {
        const struct solution dense = run_implicit(pass, false);
        return has_stalled(&dense) ? run_cash_karp(pass, false) : dense;
    }
    const struct solution solution = run_cash_karp(pass, wanted == STEPPER_AUTO);
    if (wanted != STEPPER_AUTO || solution.status != SOLVE_TOO_LONG)
        return solution;

    const struct system *system = &pass.level->systems[GRID_FINE];
    const struct rates diffusion = {.coupling = doubles_norm(system->coupling, system->length)};
    const double steps = cash_karp_steps(system, diffusion, pass.options.end);
    const bool bearable = steps * system->mesh.cells < bearable_work;
    const struct solution implicit = run_implicit(pass, !bearable);
    return has_stalled(&implicit) && bearable ? run_cash_karp(pass, false) : implicit;
}
