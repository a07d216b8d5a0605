/* The search for a mesh that meets the bound. Declared in solve/study.h. */
#include "solve/study.h"

#include "base/memory.h"
#include "problem/bound.h"

#include <math.h>

/* Implicit steps times cells and fields: two or three seconds. */
static const double brief_work = 6e7;
/* Cash-Karp's steps are about that much cheaper. */
static const double explicit_share = 0.2;

enum { NO_PAIRS = LIMIT_CELLS / 2 + 1 };

struct search {
    const struct model *model;
    struct solver *solver;
    const struct cancel *cancel;
    double bound, budget;
    double work;  /* of the last solve */
    double order; /* observed between the last two */
    int pairs;    /* of cells, in the last */
    double estimate;
};

static struct solution try_pairs(struct search *search, int pairs)
{
    const struct model *model = search->model;
    const struct solution solution = solver_solve(
        search->solver, &(struct solve_request){
                            .theta = &model->theta, .cells = 2 * pairs, .cancel = search->cancel});
    const double order =
        log(search->estimate / solution.estimate) / log((double)pairs / search->pairs);
    search->order = isfinite(order) ? real_clamp(order, 0.5, 2) : scheme_order(model);
    search->pairs = pairs;
    search->estimate = solution.estimate;
    search->work = (double)solution.steps * solution.cells * model->equation.field_count *
                   (solution.stepper == STEPPER_IMPLICIT ? 1 : explicit_share);
    search->budget -= search->work;
    return solution;
}

/* The steps may grow with the cells, as they do at a front. */
static bool affords(const struct search *search, double pairs)
{
    return search->work * pow(pairs / search->pairs, 1.5) <= search->budget;
}

static struct fitting extrapolate(const struct search *search)
{
    const double needed = search->pairs * pow(search->estimate / search->bound, 1 / search->order);
    return (struct fitting){needed < NO_PAIRS - 1 ? 2 * (int)ceil(needed) : 0, false};
}

/* A bracket in pairs of cells, closed by following the order of convergence, then by bisection. */
static struct fitting fit_above(struct search *search, int too_few)
{
    const struct model *model = search->model;
    int fails = too_few / 2, meets = NO_PAIRS;
    for (int turn = 0, pairs = int_max(model->cells / 2, fails + 1); meets - fails > 1; turn++) {
        if (turn > 0 && !affords(search, pairs))
            return meets < NO_PAIRS ? (struct fitting){2 * meets, true} : extrapolate(search);
        const struct solution solution = try_pairs(search, pairs);
        if (solution.status == SOLVE_CANCELLED ||
            (!solution_may_improve(&solution) && turn > 3 && meets == NO_PAIRS))
            return (struct fitting){0, solution.status != SOLVE_CANCELLED};
        if (solution.estimate <= search->bound)
            meets = pairs;
        else
            fails = pairs;
        double next =
            pairs * real_min(4, pow(solution.estimate / search->bound, 1.0 / scheme_order(model)));
        if (turn > 8)
            next = meets == NO_PAIRS ? 2.0 * pairs : (fails + meets) / 2.0;
        pairs = (int)real_clamp(ceil(next), fails + 1, meets - 1);
    }
    return (struct fitting){meets == NO_PAIRS ? 0 : 2 * meets, true};
}

static struct fitting fit(const struct model *model, struct solver *solver, double budget,
                          const struct cancel *cancel)
{
    struct search search = {model,  solver,         cancel, model_explored_bound(model),
                            budget, .estimate = NAN};
    for (int too_few = LIMIT_MIN_CELLS - 2; too_few < LIMIT_CELLS;) {
        const struct fitting found = fit_above(&search, too_few);
        if (!found.cells || !found.tried || search.budget <= 0)
            return found;
        const bool finer = affords(&search, study_finer_cells(found.cells) / 2.0);
        struct study *study = study_new(
            model, solver,
            (struct study_request){.cells = found.cells, .finer = finer, .cancel = cancel});
        const bool holds = study_within_bound(study);
        study_free(study);
        if (holds)
            return found;
        too_few = 2 * found.cells - 2;
    }
    return (struct fitting){0, true};
}

int study_fit_cells(const struct model *model, struct solver *solver, const struct cancel *cancel)
{
    return fit(model, solver, INFINITY, cancel).cells;
}

struct fitting study_fit_briefly(const struct model *model, struct solver *solver,
                                 const struct cancel *cancel)
{
    return fit(model, solver, brief_work, cancel);
}
