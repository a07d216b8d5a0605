#include "solve/diagnose.h"

#include <math.h>

static bool is_overflow(const struct expr_pool *pool, expr_id term, const double *symbols)
{
    const struct expr_node *node = &pool->nodes[term];
    if (node->op == OP_NUMBER || node->op == OP_SYMBOL)
        return node->op == OP_SYMBOL;
    const bool pole = node->op == OP_DIVIDE || node->op == OP_LOG ||
                      (node->op == OP_POWER && expr_value(pool, node->operand[0], symbols) == 0);
    return !pole && isinf(expr_value(pool, term, symbols));
}

/* Blames a term of `formula`, if one is not finite at this node. */
static bool blame(const struct system *system, expr_id formula, const struct theta *theta, double t,
                  const double *u, int node, struct solution *solution)
{
    const struct expr_pool *pool = &system->model->equation.pool;
    double symbols[SYMBOL_COUNT];
    model_symbols(theta, symbols);
    symbols[SYMBOL_X] = system->x[node];
    symbols[SYMBOL_T] = t;
    symbols[SYMBOL_U] = u[node];
    symbols[SYMBOL_UX] = system->ux[node];
    symbols[SYMBOL_U_BEHIND] = u[node - 1];
    symbols[SYMBOL_UX_BEHIND] = system->ux[node - 1];
    const expr_id term = expr_culprit(pool, formula, symbols);
    if (term == EXPR_NONE)
        return false;
    const bool behind = expr_uses(pool, term, SYMBOL_U_BEHIND);
    const bool of_u = behind || expr_uses(pool, term, SYMBOL_U);
    solution->status = of_u && is_overflow(pool, term, symbols) ? SOLVE_BLOW_UP : SOLVE_UNDEFINED;
    solution->failure =
        (struct failure){t < 1e-12 * model_end_time(system->model) ? 0 : t,
                         system->x[int_max(0, node - behind)], of_u ? u[node - behind] : NAN, term};
    return true;
}

bool diagnose_initial(const struct time_stepper *stepper, const struct theta *theta,
                      struct solution *solution)
{
    const struct system *system = stepper->system;
    const expr_id initial = system->model->equation.fields[0].initial;
    for (int i = system->first; i <= system->last; i++)
        if (!isfinite(stepper->u[i])) {
            solution->status = SOLVE_BLOW_UP;
            solution->failure = (struct failure){0, system->x[i], NAN, EXPR_NONE};
            if (initial != EXPR_NONE)
                blame(system, initial, theta, 0, stepper->u, i, solution);
            return false;
        }
    return true;
}

/* Looks for an undefined term in a trial state, which it closes. */
static bool inspect(struct system *system, const struct theta *theta, double t, double *u,
                    struct solution *solution)
{
    t = system_time(system, t);
    system_close(system, t, u);
    system_differentiate(system, u);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        if (blame(system, system->model->semilinear.ends[side].value, theta, t, u,
                  side == SIDE_LEFT ? 0 : system->stencil.cells, solution))
            return true;
    system_slope(system, t, u, system->values);
    const expr_id reaction = system->model->scheme == SCHEME_QUASILINEAR
                                 ? system->model->semilinear.expanded
                                 : system->model->semilinear.reaction;
    for (int i = system->first; i <= system->last; i++)
        if (!isfinite(system->values[i]) && blame(system, reaction, theta, t, u, i, solution))
            return true;
    return false;
}

/* No term is undefined: the node that moves fastest is either running away or nearing a pole. */
static void blame_fastest(const struct time_stepper *stepper, const double *slope,
                          struct solution *solution)
{
    const struct system *system = stepper->system;
    int fastest = system->first;
    for (int i = system->first; i <= system->last; i++)
        if (fabs(slope[i]) > fabs(slope[fastest]))
            fastest = i;
    const double u = stepper->u[fastest];
    const bool runs_away =
        u * slope[fastest] > 0 && fabs(slope[fastest]) * stepper->step > 1e-4 * fabs(u);
    solution->status =
        runs_away || !system->reaction || fabs(u) > 1e100 ? SOLVE_BLOW_UP : SOLVE_SINGULAR;
    solution->failure =
        (struct failure){stepper->time, system->x[fastest], u, system->model->semilinear.reaction};
}

void diagnose_stuck(const struct time_stepper *stepper, const struct theta *theta,
                    struct solution *solution)
{
    struct system *system = stepper->system;
    const int cells = system->stencil.cells;
    double *slope = NULL, *trial = NULL;
    double *block = vector_block(cells + 1, (double **const[]){&slope, &trial}, 2);
    system_slope(system, stepper->time, stepper->u, slope);
    blame_fastest(stepper, slope, solution);
    const struct failure fastest = solution->failure;
    /* Ever longer Euler steps lead out of a formula's range the way the solution is going. */
    const double end = stepper->options.end;
    for (int turn = 0; turn <= 22; turn++) {
        const double step = turn ? 1e-15 * end * pow(4, turn - 1) : 0;
        for (int i = 0; i <= cells; i++)
            trial[i] = stepper->u[i] +
                       (turn && i >= system->first && i <= system->last ? step * slope[i] : 0);
        if (inspect(system, theta, stepper->time + step, trial, solution))
            break;
    }
    if (solution->status == SOLVE_BLOW_UP)
        solution->failure = fastest;
    vector_free(block);
}
