#include "scheme/three_point.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>

static const symbol_set state_symbols = SYMBOL_BIT(SYMBOL_U) | SYMBOL_BIT(SYMBOL_UX) |
                                        SYMBOL_BIT(SYMBOL_U_BEHIND) | SYMBOL_BIT(SYMBOL_UX_BEHIND);

/* A machine that is not needed is NULL. The last three kinds have one for each side. */
enum {
    REACTION,
    BY_U,
    BY_UX,
    EXPANSION,
    CONSTANTS, /* D, then the fused terms */
    END_VALUE_AT,
    END_BY_U = END_VALUE_AT + 2,
    END_OFFSET = END_BY_U + 2,
    MACHINES = END_OFFSET + 2
};

struct three_point {
    struct machine *machines[MACHINES];
    struct machine_input end_input;
    double diffusion;
    double end_gain[2]; /* d(flux)/du, from the last linearisation */
    double *ux, *f_by_ux, *spare, *values;
    double *block;
};

static enum reaction_form form_of(const struct model *model, bool fuse, bool advects)
{
    const struct semilinear *form = &model->semilinear;
    if (!fuse || form->fused[0] == EXPR_NONE || form->ends[SIDE_LEFT].offset == EXPR_NONE ||
        form->ends[SIDE_RIGHT].offset == EXPR_NONE)
        return FORM_GIVEN;
    if (model->scheme == SCHEME_QUASILINEAR)
        return advects ? FORM_EXPANDED_ADVECTING : FORM_EXPANDED;
    if (!advects)
        return FORM_CENTRAL;
    return model->scheme == SCHEME_BACKWARD ? FORM_BACKWARD_ADVECTING : FORM_CENTRAL_ADVECTING;
}

static void compile(struct system *system, enum isa isa, bool advects)
{
    const struct semilinear *form = &system->model->semilinear;
    const struct expr_pool *pool = &system->model->equation.pool;
    const bool expands = system->model->scheme == SCHEME_QUASILINEAR;
    const bool fused = system->stencil.form != FORM_GIVEN;
    struct machine **machines = system->three_point->machines;
    const expr_id at_nodes[] = {[REACTION] = fused     ? EXPR_NONE
                                             : expands ? form->expanded
                                                       : form->reaction,
                                [BY_U] = form->by_u,
                                [BY_UX] = advects ? form->by_ux : EXPR_NONE,
                                [EXPANSION] = expands ? form->expansion_error : EXPR_NONE};
    for (int i = 0; i < COUNT_OF(at_nodes); i++)
        if (at_nodes[i] != EXPR_NONE)
            machines[i] = machine_new_on_mesh(pool, at_nodes[i], state_symbols, isa, system->mesh.x,
                                              system->mesh.cells + 1);
    expr_id constants[1 + FUSED_TERMS] = {form->diffusion};
    for (int i = 0; i < FUSED_TERMS; i++)
        constants[1 + i] = form->fused[i];
    machines[CONSTANTS] = machine_new_for_all(
        pool,
        &(struct machine_plan){.roots = constants, .root_count = fused ? COUNT_OF(constants) : 1},
        isa);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const struct boundary *end = &form->ends[side];
        machines[END_VALUE_AT + side] = machine_new(pool, end->value, 0, isa);
        if (end->flux)
            machines[END_BY_U + side] = machine_new(pool, end->by_u, SYMBOL_BIT(SYMBOL_T), isa);
        if (end->offset != EXPR_NONE)
            machines[END_OFFSET + side] = machine_new(pool, end->offset, SYMBOL_BIT(SYMBOL_T), isa);
    }
}

static void create(struct system *system, enum isa isa, bool fuse)
{
    const struct model *model = system->model;
    const struct boundary *ends = model->semilinear.ends;
    const bool advects = expr_uses(&model->equation.pool, model->semilinear.reaction, SYMBOL_UX);
    struct three_point *self = system->three_point = NEW(struct three_point, 1);
    double **const slots[] = {&self->ux, &self->f_by_ux, &self->spare, &self->values};
    self->block = vector_block(system->mesh.cells + 1, slots, COUNT_OF(slots));
    system->stencil = (struct stencil){.form = form_of(model, fuse, advects),
                                       .cells = system->mesh.cells,
                                       .count = system->shape.last[0] + 1,
                                       .flux = {ends[SIDE_LEFT].flux, ends[SIDE_RIGHT].flux},
                                       .h = system->mesh.widest,
                                       .given = system->f};
    system->gentle = system->stencil.form != FORM_GIVEN;
    system->state.array[SYMBOL_UX] = self->ux;
    system->state.array[SYMBOL_UX_BEHIND] = self->ux - 1;
    compile(system, isa, advects);
}

static void destroy(struct system *system)
{
    struct three_point *self = system->three_point;
    for (int i = 0; i < MACHINES; i++)
        machine_free(self->machines[i]);
    vector_free(self->block);
    free(self);
}

static void bind(struct system *system, const struct theta *theta)
{
    struct three_point *self = system->three_point;
    struct stencil *stencil = &system->stencil;
    double constants[1 + FUSED_TERMS] = {0};
    for (int i = 0; i < MACHINES; i++)
        if (self->machines[i])
            machine_bind(self->machines[i], theta->value);
    machine_values(self->machines[CONSTANTS], &self->end_input, constants);
    doubles_copy(stencil->terms, constants + 1, FUSED_TERMS);
    self->diffusion = constants[0];
    stencil->coupling = self->diffusion / (stencil->h * stencil->h);
    doubles_fill(system->diffusivity, self->diffusion, stencil->cells + 1);
    doubles_fill(system->coupling, stencil->coupling, stencil->cells + 1);
}

static const struct machine_input *end_input(const struct system *system, enum side side, double t,
                                             double u)
{
    struct machine_input *input = &system->three_point->end_input;
    input->scalar[SYMBOL_X] = system->mesh.x[system_end_node(system, side)];
    input->scalar[SYMBOL_T] = system_time(system, t);
    input->scalar[SYMBOL_U] = u;
    return input;
}

static void close_ends(struct system *system, double t, double *u)
{
    struct machine *const *value = system->three_point->machines + END_VALUE_AT;
    const double left = machine_value(value[SIDE_LEFT], end_input(system, SIDE_LEFT, t, u[0]));
    const double right =
        machine_value(value[SIDE_RIGHT], end_input(system, SIDE_RIGHT, t, u[system->mesh.cells]));
    stencil_close(&system->stencil, u, left, right);
}

bool three_point_batches_ends(const struct system *system)
{
    const struct three_point *self = system->three_point;
    return self && self->machines[END_OFFSET + SIDE_LEFT] &&
           self->machines[END_OFFSET + SIDE_RIGHT];
}

void three_point_end_batch(struct system *system, enum side side, const double *times, int count,
                           double *offset, double *gain)
{
    struct three_point *self = system->three_point;
    self->end_input.array[SYMBOL_T] = times;
    machine_run(self->machines[END_OFFSET + side], end_input(system, side, 0, 0), count, offset);
    if (self->machines[END_BY_U + side])
        machine_run(self->machines[END_BY_U + side], &self->end_input, count, gain);
}

static void expose(struct system *system, double t, const double *u)
{
    const int cells = system->mesh.cells, last = system->shape.last[0];
    const double h = system->stencil.h;
    system->state.array[SYMBOL_U] = u;
    system->state.array[SYMBOL_U_BEHIND] = u - 1;
    system->state.scalar[SYMBOL_T] = system_time(system, t);
    system->end_slopes[0][SIDE_LEFT] = (u[1] - u[-1]) / (2 * h);
    system->end_slopes[0][SIDE_RIGHT] = (u[cells + 1] - u[cells - 1]) / (2 * h);
    if (!system->three_point->machines[BY_UX])
        return;
    const bool backward = system->model->scheme == SCHEME_BACKWARD;
    const double scale = (backward ? 1 : 0.5) / h, *ahead = backward ? u : u + 1;
    double *restrict ux = system->three_point->ux;
    for (int i = -1; i <= last; i++)
        ux[i] = (ahead[i] - u[i - 1]) * scale;
}

static void run(const struct system *system, int machine, double *out)
{
    machine_run(system->three_point->machines[machine], &system->state, system->stencil.count, out);
}

static void react(struct system *system, double t, const double *u)
{
    if (!system->three_point->machines[REACTION])
        return;
    expose(system, t, u);
    run(system, REACTION, system->f);
}

static void slope(struct system *system, double t, const double *u, double *out)
{
    react(system, t, u);
    system->kernel->slope(&system->stencil, u, out);
}

bool three_point_expansion_error(struct system *system, double t, const double *u, double *out)
{
    if (!system->three_point || !system->three_point->machines[EXPANSION])
        return false;
    expose(system, t, u);
    run(system, EXPANSION, out);
    return true;
}

static double fused_noise(const struct system *system)
{
    /* Without a constant the terms vanish with u, and so does their rounding. */
    if (system->stencil.terms[0] == 0)
        return 0;
    double size = 0;
    for (int power = 3; power >= 0; power--)
        size = size * system->heights[0] + fabs(system->stencil.terms[power]);
    return DBL_EPSILON * size;
}

static struct range own_slopes(const struct system *system)
{
    const int first = system->shape.first[0];
    return system->kernel->range(system->own_slope + first, system->shape.last[0] + 1 - first);
}

/* Where F has an infinite slope but no jump, as sqrt(u) has at 0, the slope a little way off
 * describes it better, and keeps the step from collapsing. */
static void tame_slopes(struct system *system, const double *u)
{
    const struct three_point *self = system->three_point;
    const double shift = 1e-6 * (system->heights[0] > 0 ? system->heights[0] : 1e-6);
    for (int i = 0; i < system->stencil.count; i++)
        self->spare[i] = u[i] + (u[i] < 0 ? -shift : shift);
    system->state.array[SYMBOL_U] = self->spare;
    run(system, BY_U, self->values);
    system->state.array[SYMBOL_U] = u;
    for (int i = 0; i < system->stencil.count; i++) {
        const double near = self->values[i];
        if (!isfinite(system->own_slope[i]) || fabs(system->own_slope[i]) > 2 * fabs(near))
            system->own_slope[i] = isfinite(near) ? near : 0;
    }
}

static struct rates linearise_ends(struct system *system, double t, const double *u)
{
    struct three_point *self = system->three_point;
    struct rates rates = {0};
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const int node = system_end_node(system, side), outward = node ? 1 : -1;
        if (!self->machines[END_BY_U + side])
            continue;
        self->spare[0] = system_time(system, t);
        self->end_input.array[SYMBOL_T] = self->spare;
        machine_run(self->machines[END_BY_U + side], end_input(system, side, t, u[node]), 1,
                    self->values);
        self->end_gain[side] = isfinite(self->values[0]) ? self->values[0] : 0;
        system_rate_end(&rates, outward * self->end_gain[side], self->diffusion,
                        -outward * self->f_by_ux[node], system->stencil.h);
    }
    return rates;
}

static struct rates linearise(struct system *system, double t, const double *u)
{
    struct three_point *self = system->three_point;
    const bool given = self->machines[REACTION] != NULL;
    expose(system, t, u);
    run(system, BY_U, system->own_slope);
    struct range slopes = own_slopes(system);
    /* Slopes that would hardly limit the step are not worth a second look. NaN gets one. */
    const bool mild =
        (slopes.high - slopes.low + fabs(slopes.low)) * model_end_time(system->model) < 1e3;
    if (given && !mild) {
        tame_slopes(system, u);
        slopes = own_slopes(system);
    }
    double speed = 0;
    if (self->machines[BY_UX]) {
        run(system, BY_UX, self->f_by_ux);
        for (int i = 0; given && i < system->stencil.count; i++)
            self->f_by_ux[i] = isfinite(self->f_by_ux[i]) ? self->f_by_ux[i] : 0;
        speed = real_max(0, system_norm(system, 0, self->f_by_ux));
    }
    struct rates rates = linearise_ends(system, t, u);
    system->noise[0] = fused_noise(system);
    rates.growth += real_max(0, slopes.high);
    rates.decay += real_max(0, -slopes.low);
    rates.transit = speed / system->stencil.h;
    rates.coupling = system->stencil.coupling;
    rates.peclet = speed * system->stencil.h / self->diffusion;
    rates.ill_posed = !(self->diffusion > 0 && isfinite(rates.coupling));
    return rates;
}

static void jacobian(const struct system *system, struct linear *matrix)
{
    const struct three_point *self = system->three_point;
    const double h = system->stencil.h, coupling = system->stencil.coupling;
    const bool backward = system->model->scheme == SCHEME_BACKWARD;
    const double behind = (backward ? 1 : 0.5) / h, here = backward ? 1 / h : 0,
                 ahead = backward ? 0 : 0.5 / h;
    const double *by_u = system->own_slope, *by_ux = self->f_by_ux;
    double *restrict lower = matrix->scalar.lower, *restrict diagonal = matrix->scalar.diagonal,
                     *restrict upper = matrix->scalar.upper;
    const int last = system->shape.last[0];
    for (int i = 0; i <= last; i++) {
        lower[i] = coupling - behind * by_ux[i];
        diagonal[i] = by_u[i] + here * by_ux[i] - 2 * coupling;
        upper[i] = coupling + ahead * by_ux[i];
    }
    if (system->stencil.flux[SIDE_LEFT]) {
        upper[0] += lower[0];
        diagonal[0] -= lower[0] * 2 * h * self->end_gain[SIDE_LEFT];
    }
    if (system->stencil.flux[SIDE_RIGHT]) {
        lower[last] += upper[last];
        diagonal[last] += upper[last] * 2 * h * self->end_gain[SIDE_RIGHT];
    }
}

const struct discretisation three_point_form = {create, destroy, bind,      close_ends, expose,
                                                react,  slope,   linearise, jacobian};
