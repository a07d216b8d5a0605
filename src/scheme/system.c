#include "scheme/system.h"

#include <float.h>
#include <math.h>

static const symbol_set state_symbols = SYMBOL_BIT(SYMBOL_U) | SYMBOL_BIT(SYMBOL_UX) |
                                        SYMBOL_BIT(SYMBOL_U_BEHIND) | SYMBOL_BIT(SYMBOL_UX_BEHIND);

static bool advects(const struct model *model)
{
    return expr_uses(&model->equation.pool, model->semilinear.reaction, SYMBOL_UX);
}

int scheme_order(const struct model *model)
{
    if (model->scheme == SCHEME_QUASILINEAR)
        return model->semilinear.jumps ? 1 : 2;
    return model->scheme == SCHEME_BACKWARD && advects(model) ? 1 : 2;
}

static enum reaction_form form_of(const struct model *model, bool fuse)
{
    if (!fuse || model->semilinear.fused[0] == EXPR_NONE ||
        model->semilinear.ends[SIDE_LEFT].offset == EXPR_NONE ||
        model->semilinear.ends[SIDE_RIGHT].offset == EXPR_NONE)
        return FORM_GIVEN;
    if (model->scheme == SCHEME_QUASILINEAR)
        return advects(model) ? FORM_EXPANDED_ADVECTING : FORM_EXPANDED;
    if (!advects(model))
        return FORM_CENTRAL;
    return model->scheme == SCHEME_BACKWARD ? FORM_BACKWARD_ADVECTING : FORM_CENTRAL_ADVECTING;
}

static void compile(struct system *system, enum isa isa)
{
    const struct equation *equation = &system->model->equation;
    const struct expr_pool *pool = &equation->pool;
    const int nodes = system->stencil.cells + 1;
    const expr_id reaction = system->model->scheme == SCHEME_QUASILINEAR
                                 ? system->model->semilinear.expanded
                                 : system->model->semilinear.reaction;
    if (system->stencil.form == FORM_GIVEN)
        system->reaction =
            machine_new_on_mesh(pool, reaction, state_symbols, isa, system->x, nodes);
    for (int i = 0; i < FUSED_TERMS && system->stencil.form != FORM_GIVEN; i++)
        system->term_value[i] = machine_new(pool, system->model->semilinear.fused[i], 0, isa);
    if (system->model->scheme == SCHEME_QUASILINEAR)
        system->expansion = machine_new_on_mesh(pool, system->model->semilinear.expansion_error,
                                                state_symbols, isa, system->x, nodes);
    system->by_u = machine_new_on_mesh(pool, system->model->semilinear.by_u, state_symbols, isa,
                                       system->x, nodes);
    if (advects(system->model))
        system->by_ux = machine_new_on_mesh(pool, system->model->semilinear.by_ux, state_symbols,
                                            isa, system->x, nodes);
    system->diffusion_value = machine_new(pool, system->model->semilinear.diffusion, 0, isa);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const struct boundary *end = &system->model->semilinear.ends[side];
        system->end_value[side] = machine_new(pool, end->value, 0, isa);
        if (end->flux)
            system->end_by_u[side] = machine_new(pool, end->by_u, SYMBOL_BIT(SYMBOL_T), isa);
        if (end->offset != EXPR_NONE)
            system->end_offset[side] = machine_new(pool, end->offset, SYMBOL_BIT(SYMBOL_T), isa);
    }
}

void system_init(struct system *system, const struct model *model, int cells, enum isa isa,
                 bool fuse)
{
    const struct boundary *ends = model->semilinear.ends;
    *system = (struct system){.model = model,
                              .kernel = ISA_SELECT(isa, kernel),
                              .first = !ends[SIDE_LEFT].flux,
                              .last = cells - !ends[SIDE_RIGHT].flux};
    double **const slots[] = {&system->x,       &system->ux,    &system->f,     &system->f_by_u,
                              &system->f_by_ux, &system->spare, &system->times, &system->values};
    system->block = vector_block(cells + 1, slots, COUNT_OF(slots));
    system->stencil = (struct stencil){.form = form_of(model, fuse),
                                       .cells = cells,
                                       .count = system->last + 1,
                                       .flux = {ends[SIDE_LEFT].flux, ends[SIDE_RIGHT].flux},
                                       .h = model_h(model, cells),
                                       .given = system->f};
    for (int i = 0; i < cells; i++)
        system->x[i] = model->left + (model->right - model->left) * i / cells;
    system->x[cells] = model->right;
    compile(system, isa);
    system->crossings = crossings_new(system);
}

enum { MACHINES = 11 + FUSED_TERMS };

/* Some are NULL. */
static void list_machines(const struct system *system, struct machine **list)
{
    struct machine *const fixed[] = {
        system->reaction,      system->by_u,          system->by_ux,       system->diffusion_value,
        system->end_value[0],  system->end_value[1],  system->end_by_u[0], system->end_by_u[1],
        system->end_offset[0], system->end_offset[1], system->expansion};
    for (int i = 0; i < MACHINES; i++)
        list[i] = i < COUNT_OF(fixed) ? fixed[i] : system->term_value[i - COUNT_OF(fixed)];
}

void system_free(struct system *system)
{
    struct machine *list[MACHINES];
    list_machines(system, list);
    for (int i = 0; i < MACHINES; i++)
        machine_free(list[i]);
    crossings_free(system->crossings);
    vector_free(system->block);
}

void system_bind(struct system *system, const struct theta *theta)
{
    static const struct machine_input nothing;
    struct machine *list[MACHINES];
    list_machines(system, list);
    for (int i = 0; i < MACHINES; i++)
        if (list[i])
            machine_bind(list[i], theta->value);
    for (int i = 0; i < FUSED_TERMS && system->term_value[i]; i++)
        system->stencil.terms[i] = machine_value(system->term_value[i], &nothing);
    system->diffusion = machine_value(system->diffusion_value, &nothing);
    system->stencil.coupling = system->diffusion / (system->stencil.h * system->stencil.h);
    system->height = 0;
    if (system->crossings)
        crossings_bind(system->crossings, theta);
}

static struct machine_input end_input(const struct system *system, enum side side, double t,
                                      const double *u)
{
    const int node = side == SIDE_LEFT ? 0 : system->stencil.cells;
    return (struct machine_input){.scalar = {[SYMBOL_X] = system->x[node],
                                             [SYMBOL_T] = system_time(system, t),
                                             [SYMBOL_U] = u[node]}};
}

void system_close(struct system *system, double t, double *u)
{
    const struct machine_input left = end_input(system, SIDE_LEFT, t, u);
    const struct machine_input right = end_input(system, SIDE_RIGHT, t, u);
    stencil_close(&system->stencil, u, machine_value(system->end_value[SIDE_LEFT], &left),
                  machine_value(system->end_value[SIDE_RIGHT], &right));
}

void system_end_batch(struct system *system, enum side side, const double *times, int count,
                      double *offset, double *gain)
{
    struct machine_input input = end_input(system, side, 0, system->x);
    input.array[SYMBOL_T] = times;
    machine_run(system->end_offset[side], &input, count, offset);
    if (system->end_by_u[side])
        machine_run(system->end_by_u[side], &input, count, gain);
}

void system_differentiate(struct system *system, const double *u)
{
    const bool backward = system->model->scheme == SCHEME_BACKWARD;
    const double scale = (backward ? 1 : 0.5) / system->stencil.h;
    const double *ahead = backward ? u : u + 1;
    double *restrict ux = system->ux;
    for (int i = -1; i <= system->last; i++)
        ux[i] = (ahead[i] - u[i - 1]) * scale;
}

static struct machine_input state_input(struct system *system, double t, const double *u)
{
    if (system->by_ux)
        system_differentiate(system, u);
    return (struct machine_input){.array = {[SYMBOL_U] = u,
                                            [SYMBOL_UX] = system->ux,
                                            [SYMBOL_U_BEHIND] = u - 1,
                                            [SYMBOL_UX_BEHIND] = system->ux - 1},
                                  .scalar = {[SYMBOL_T] = system_time(system, t)}};
}

void system_react(struct system *system, double t, const double *u)
{
    if (!system->reaction)
        return;
    const struct machine_input input = state_input(system, t, u);
    machine_run(system->reaction, &input, system->stencil.count, system->f);
}

void system_slope(struct system *system, double t, const double *u, double *out)
{
    system_react(system, t, u);
    system->kernel->slope(&system->stencil, u, out);
}

void system_expansion_error(struct system *system, double t, const double *u, double *out)
{
    const struct machine_input input = state_input(system, t, u);
    machine_run(system->expansion, &input, system->stencil.count, out);
}

static struct range range_of(const struct system *system, const double *values)
{
    return system->kernel->range(values + system->first, system_size(system));
}

double system_noise(const struct system *system)
{
    const double *terms = system->stencil.terms;
    double size = 0;
    for (int power = 3; power >= 0; power--)
        size = size * system->height + fabs(terms[power]);
    return DBL_EPSILON * size;
}

double system_norm(const struct system *system, const double *values)
{
    return system->kernel->norm(values + system->first, system_size(system));
}

/* Where F has an infinite slope but no jump, as sqrt(u) has at 0, the slope a little way off
 * describes it better, and keeps the step from collapsing. */
static void tame_slopes(struct system *system, struct machine_input input)
{
    const double shift = 1e-6 * (system->height > 0 ? system->height : 1e-6);
    const double *u = input.array[SYMBOL_U];
    for (int i = 0; i <= system->last; i++)
        system->spare[i] = u[i] + (u[i] < 0 ? -shift : shift);
    input.array[SYMBOL_U] = system->spare;
    machine_run(system->by_u, &input, system->stencil.count, system->values);
    for (int i = 0; i <= system->last; i++) {
        const double near = system->values[i];
        if (!isfinite(system->f_by_u[i]) || fabs(system->f_by_u[i]) > 2 * fabs(near))
            system->f_by_u[i] = isfinite(near) ? near : 0;
    }
}

static void linearise_ends(struct system *system, double t, const double *u, struct rates *rates)
{
    double loss = 0;
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        if (!system->end_by_u[side])
            continue;
        struct machine_input input = end_input(system, side, t, u);
        system->times[0] = input.scalar[SYMBOL_T];
        input.array[SYMBOL_T] = system->times;
        machine_run(system->end_by_u[side], &input, 1, system->values);
        system->end_gain[side] = isfinite(system->values[0]) ? system->values[0] : 0;
        /* A Robin end adds a mode at -D g², or at -2 D g / h once the mesh misses its layer. */
        const double inward = side == SIDE_LEFT ? -system->end_gain[side] : system->end_gain[side];
        const double rate =
            system->diffusion * fabs(inward) * fmin(fabs(inward), 2 / system->stencil.h);
        /* Drift towards the end takes back g v of a gain: all of it, at a closed wall. Drift away
         * from it adds as much to a loss. */
        const double towards =
            side == SIDE_LEFT ? system->f_by_ux[0] : -system->f_by_ux[system->last];
        if (inward > 0)
            rates->growth += real_clamp(rate - inward * towards, 0, rate);
        else
            loss = real_max(loss, rate + real_max(0, inward * towards));
    }
    rates->decay += loss;
}

struct rates system_linearise(struct system *system, double t, const double *u)
{
    const struct machine_input input = state_input(system, t, u);
    machine_run(system->by_u, &input, system->stencil.count, system->f_by_u);
    struct range slopes = range_of(system, system->f_by_u);
    if (system->reaction &&
        !((slopes.high - slopes.low + fabs(slopes.low)) * model_end_time(system->model) < 1e3)) {
        tame_slopes(system, input);
        slopes = range_of(system, system->f_by_u);
    }
    struct rates rates = {real_max(0, slopes.high), real_max(0, -slopes.low), 0};
    if (system->by_ux) {
        machine_run(system->by_ux, &input, system->stencil.count, system->f_by_ux);
        for (int i = 0; system->reaction && i <= system->last; i++)
            system->f_by_ux[i] = isfinite(system->f_by_ux[i]) ? system->f_by_ux[i] : 0;
        rates.speed = real_max(0, system_norm(system, system->f_by_ux));
    }
    linearise_ends(system, t, u, &rates);
    return rates;
}

void system_jacobian(const struct system *system, struct tridiagonal *matrix)
{
    const double h = system->stencil.h, coupling = system->stencil.coupling;
    const bool backward = system->model->scheme == SCHEME_BACKWARD;
    const double behind = (backward ? 1 : 0.5) / h, here = backward ? 1 / h : 0,
                 ahead = backward ? 0 : 0.5 / h;
    const double *by_u = system->f_by_u, *by_ux = system->f_by_ux;
    double *restrict lower = matrix->lower, *restrict diagonal = matrix->diagonal,
                     *restrict upper = matrix->upper;
    const int last = system->last;
    for (int i = 0; i <= last; i++) {
        lower[i] = coupling - behind * by_ux[i];
        diagonal[i] = by_u[i] + here * by_ux[i] - 2 * coupling;
        upper[i] = coupling + ahead * by_ux[i];
    }
    if (system->stencil.flux[SIDE_LEFT]) {
        upper[0] += lower[0];
        diagonal[0] -= lower[0] * 2 * h * system->end_gain[SIDE_LEFT];
    }
    if (system->stencil.flux[SIDE_RIGHT]) {
        lower[last] += upper[last];
        diagonal[last] += upper[last] * 2 * h * system->end_gain[SIDE_RIGHT];
    }
}
