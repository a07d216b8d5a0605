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

/* A base may overshoot zero by this share of its largest value, as a solution's own error does. */
static const double negative_share = 0.01;

/* The system has exposed a state. */
static void take_symbols(const struct system *system, const struct theta *theta, int node,
                         double *symbols)
{
    model_symbols(theta, symbols);
    symbols[SYMBOL_X] = system->mesh.x[node];
    symbols[SYMBOL_T] = system->state.scalar[SYMBOL_T];
    for (int symbol = SYMBOL_U; symbol < SYMBOL_PARAMETER; symbol++)
        if (system->state.array[symbol])
            symbols[symbol] = system->state.array[symbol][node];
}

/* Blames a term of `formula`, if one is not finite at this node of the exposed state. */
static bool blame(const struct system *system, expr_id formula, const struct theta *theta, int node,
                  struct solution *solution)
{
    const struct expr_pool *pool = &system->model->equation.pool;
    double symbols[SYMBOL_COUNT];
    take_symbols(system, theta, node, symbols);
    const expr_id term = formula == EXPR_NONE ? EXPR_NONE : expr_culprit(pool, formula, symbols);
    if (term == EXPR_NONE)
        return false;
    const bool behind = expr_uses(pool, term, SYMBOL_U_BEHIND);
    const bool of_u = behind || pool->nodes[term].uses & SYMBOL_VALUES;
    int field = 0;
    while (of_u && !behind && !expr_uses(pool, term, symbol_value(field)))
        field++;
    const double t = symbols[SYMBOL_T];
    solution->status = of_u && is_overflow(pool, term, symbols) ? SOLVE_BLOW_UP : SOLVE_UNDEFINED;
    solution->failure = (struct failure){
        t < 1e-12 * model_end_time(system->model) ? 0 : t,
        system->mesh.x[int_max(0, node - behind)],
        of_u ? symbols[behind ? SYMBOL_U_BEHIND : symbol_value(field)] : NAN, term, field};
    return true;
}

bool diagnose_initial(const struct time_stepper *stepper, const struct theta *theta,
                      struct solution *solution)
{
    const struct system *system = stepper->system;
    for (int k = 0; k < system->shape.fields; k++)
        for (int i = system->shape.first[k]; i <= system->shape.last[k]; i++)
            if (!isfinite(stepper->u[system_offset(system, k) + i])) {
                solution->status = SOLVE_BLOW_UP;
                solution->failure = (struct failure){0, system->mesh.x[i], NAN, EXPR_NONE, k};
                blame(system, system->model->equation.fields[k].initial, theta, i, solution);
                return false;
            }
    return true;
}

static struct failure failure_at_least(const struct time_stepper *stepper, const double *values,
                                       expr_id term, int field)
{
    const struct system *system = stepper->system;
    int least = 0;
    for (int i = 1; i <= system->mesh.cells; i++)
        least = values[i] < values[least] ? i : least;
    return (struct failure){stepper->time, system->mesh.x[least],
                            stepper->u[system_offset(system, field) + least], term, field};
}

static double time_of_zero(double then, double before, double now, double after)
{
    return then + (now - then) * before / (before - after);
}

static bool check_bases(struct level *level, const struct time_stepper *stepper,
                        struct soundness *soundness, struct solution *solution)
{
    struct system *system = stepper->system;
    const struct model *model = system->model;
    const int nodes = system->mesh.cells + 1;
    system_expose(system, stepper->time, stepper->u);
    machine_run_all(level->bases, &system->state, nodes, level->base_values);
    for (int n = 0; n < model->derived.base_count; n++) {
        const struct range range = system->kernel->range(level->base_values[n], nodes);
        soundness->largest_base[n] = real_max(soundness->largest_base[n], range.high);
        if (range.low > 0) {
            soundness->least_base[n] = range.low;
            soundness->base_time[n] = stepper->time;
        }
        if (!(range.low < -negative_share * soundness->largest_base[n]))
            continue;
        int field = 0;
        while (!expr_uses(&model->equation.pool, model->derived.powers[n], symbol_value(field)))
            field++;
        solution->status = SOLVE_UNDEFINED;
        solution->failure =
            failure_at_least(stepper, level->base_values[n], model->derived.powers[n], field);
        if (soundness->least_base[n] > 0) {
            solution->failure.t = time_of_zero(soundness->base_time[n], soundness->least_base[n],
                                               stepper->time, range.low);
            solution->failure.u = NAN;
        }
        return false;
    }
    return true;
}

static bool diffusion_varies(const struct model *model)
{
    symbol_set uses = 0;
    for (int k = 0; k < model->equation.field_count; k++)
        uses |= model->equation.pool.nodes[model->derived.fields[k].diffusivity].uses;
    return (uses & (SYMBOL_STATE | SYMBOL_BIT(SYMBOL_T))) != 0;
}

static bool check_diffusion(const struct time_stepper *stepper, struct soundness *soundness,
                            struct solution *solution)
{
    struct system *system = stepper->system;
    const double end = stepper->options.end;
    const bool due =
        stepper->time == 0 || stepper->time == end || stepper->time > soundness->time + end / 16;
    if (!stepper->rates.ill_posed && !(due && diffusion_varies(system->model)))
        return true;
    const bool ill_posed = system_linearise(system, stepper->time, stepper->u).ill_posed;
    double worst = 0;
    for (int k = 0; k < system->shape.fields; k++) {
        const double *diffusivity = system->diffusivity + system_offset(system, k);
        const struct range range = system->kernel->range(diffusivity, system->mesh.cells + 1);
        const double before = real_max(0, soundness->least_diffusivity[k]);
        /* How negative it is, in no unit, so that the worst field can be told. */
        const double depth = range.low < 0 ? -range.low / (range.high - 2 * range.low) : 0;
        soundness->least_diffusivity[k] = range.low;
        if (!ill_posed || (k > 0 && depth <= worst))
            continue;
        worst = depth;
        solution->status = SOLVE_NO_DIFFUSION;
        solution->failure =
            failure_at_least(stepper, diffusivity, system->model->derived.fields[k].diffusivity, k);
        if (before > 0 && range.low < 0)
            solution->failure.t = time_of_zero(soundness->time, before, stepper->time, range.low);
    }
    soundness->time = stepper->time;
    return !ill_posed;
}

bool diagnose_state(struct level *level, const struct time_stepper *stepper,
                    struct soundness *soundness, struct solution *solution)
{
    return (!level->bases || check_bases(level, stepper, soundness, solution)) &&
           check_diffusion(stepper, soundness, solution);
}

static bool blame_field(const struct system *system, const struct theta *theta, int k, int node,
                        struct solution *solution)
{
    const struct model *model = system->model;
    if (system->three_point)
        return blame(system,
                     model->scheme == SCHEME_QUASILINEAR ? model->semilinear.expanded
                                                         : model->semilinear.reaction,
                     theta, node, solution);
    for (int j = 0; j < model->equation.term_count; j++)
        for (int i = int_max(0, node - 1); i <= int_min(system->mesh.cells, node + 1); i++)
            if (blame(system, model->derived.fluxes[j], theta, i, solution))
                return true;
    return blame(system, model->derived.fields[k].rate, theta, node, solution);
}

/* Looks for an undefined term in a trial state, which it closes. */
static bool inspect(struct system *system, const struct theta *theta, double t, double *u,
                    double *slope, struct solution *solution)
{
    system_close(system, t, u);
    system_slope(system, t, u, slope);
    system_expose(system, t, u);
    for (int k = 0; k < system->shape.fields; k++)
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            if (blame(system, system->model->derived.fields[k].end_gives[side], theta,
                      system_end_node(system, side), solution))
                return true;
    for (int k = 0; k < system->shape.fields; k++)
        for (int i = system->shape.first[k]; i <= system->shape.last[k]; i++)
            if (!isfinite(slope[system_offset(system, k) + i]) &&
                blame_field(system, theta, k, i, solution))
                return true;
    return false;
}

/* No term is undefined: the node that moves fastest is either running away or nearing a pole. */
static void blame_fastest(const struct time_stepper *stepper, const double *slope,
                          struct solution *solution)
{
    const struct system *system = stepper->system;
    int field = 0, fastest = system->shape.first[0];
    double pace = 0;
    for (int k = 0; k < system->shape.fields; k++)
        for (int i = system->shape.first[k]; i <= system->shape.last[k]; i++) {
            const double own = fabs(slope[system_offset(system, k) + i]) / system->heights[k];
            if (own > pace) {
                pace = own;
                field = k;
                fastest = i;
            }
        }
    const double u = stepper->u[system_offset(system, field) + fastest],
                 speed = slope[system_offset(system, field) + fastest];
    const expr_id source = system->watched[field].source;
    const bool varies = (system->model->equation.pool.nodes[source].uses & SYMBOL_VARIABLES) != 0;
    const bool runs_away = u * speed > 0 && fabs(speed) * stepper->step > 1e-4 * fabs(u);
    solution->status =
        runs_away || system->gentle || fabs(u) > 1e100 ? SOLVE_BLOW_UP : SOLVE_SINGULAR;
    solution->failure = (struct failure){stepper->time, system->mesh.x[fastest], u,
                                         varies ? source : EXPR_NONE, field};
}

void diagnose_stuck(const struct time_stepper *stepper, const struct theta *theta,
                    struct solution *solution)
{
    struct system *system = stepper->system;
    double *slope = NULL, *trial = NULL, *trial_slope = NULL;
    double *block =
        vector_block(system->length, (double **const[]){&slope, &trial, &trial_slope}, 3);
    system_slope(system, stepper->time, stepper->u, slope);
    blame_fastest(stepper, slope, solution);
    const struct failure fastest = solution->failure;

    /* Ever longer Euler steps lead out of a formula's range the way the solution is going. */
    for (int turn = 0; turn <= 22; turn++) { /* up to a two-hundredth of the solve */
        const double step = turn ? 1e-15 * stepper->options.end * pow(4, turn - 1) : 0;
        for (int i = 0; i < system->length; i++)
            trial[i] = stepper->u[i] + (turn ? step * slope[i] : 0);
        if (inspect(system, theta, stepper->time + step, trial, trial_slope, solution))
            break;
    }
    if (solution->status == SOLVE_BLOW_UP)
        solution->failure = fastest;
    system_expose(system, stepper->time, stepper->u); /* the trial is about to go */
    vector_free(block);
}
