/* The Jacobian of the finite volumes, by the chain rule, and the rates that limit a step. */
#include "scheme/volumes.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>

/* D may dip below zero by this share of its largest value, as a front's own error makes it. */
static const double negative_share = 1e-3;
/* Where D vanishes no mesh has a small Péclet number, but the meshes then differ, and so show their
 * error. So D counts for at least this share of its largest value. */
static const double least_share = 0.05;

static void clear_undefined(const struct system *system, const struct batch *batch, int count,
                            int length)
{
    for (int n = 0; n < count; n++)
        if (isnan(system->kernel->norm(batch->out[n], length)))
            for (int i = 0; i < length; i++)
                batch->out[n][i] = isfinite(batch->out[n][i]) ? batch->out[n][i] : 0;
}

static const double *extra(const struct system *system, int field, int which)
{
    return system->volumes->site_partials
        .out[system->model->derived.of_rates.count + SITE_EXTRAS * field + which];
}

static void rate_transport(struct system *system, int k, struct rates *rates)
{
    const struct volumes *self = system->volumes;
    const struct weights weights = self->weights[system->model->equation.geometry != GEOMETRY_SLAB];
    const int cells = system->mesh.cells;
    const double *diffusivity = extra(system, k, SITE_DIFFUSIVITY),
                 *drift = extra(system, k, SITE_DRIFT);
    const double *inverse_h = self->inverse_h;
    double *restrict coupling = system->coupling + system_offset(system, k);
    const struct range range = system->kernel->range(diffusivity, self->site_count);
    doubles_copy(system->diffusivity + system_offset(system, k), diffusivity, cells + 1);
    for (int i = 0; i <= cells; i++)
        coupling[i] = fabs(diffusivity[i]) *
                      (weights.behind[i] * inverse_h[i] + weights.ahead[i] * inverse_h[i + 1]) / 2;
    /* At a joint, the two sides are no faster together than the faster one is alone. */
    for (const struct joint *joint = self->joints; joint < self->joints + self->joint_count;
         joint++) {
        coupling[joint->node] = 0;
        for (int side = 0; side < 2; side++) {
            const int site = joint->sites[side];
            coupling[joint->node] =
                real_max(coupling[joint->node], diffusivity[site] / pow(self->width[site], 2));
        }
    }
    /* A value that an end gives counts too: it may be all that there is, at a start from zero. */
    rates->coupling = real_max(rates->coupling, system->kernel->norm(coupling, cells + 1));
    rates->ill_posed |= range.low < -negative_share * real_max(0, range.high);
    if (!(system->kernel->norm(drift, self->site_count) > 0) ||
        !system->model->equation.fields[k].diffuses)
        return;
    for (int i = 0; i < self->site_count; i++) {
        const double speed = fabs(drift[i]);
        rates->transit = real_max(rates->transit, speed / self->width[i]);
        if (range.high > 0)
            rates->peclet =
                real_max(rates->peclet, speed * self->width[i] /
                                            real_max(diffusivity[i], least_share * range.high));
    }
}

static const double *find_partial(const struct system *system, int of, int by)
{
    const struct partials *partials = &system->model->derived.of_rates;
    for (int n = 0; n < partials->count; n++)
        if (partials->items[n].of == of && partials->items[n].by == by)
            return system->volumes->site_partials.out[n];
    return NULL;
}

/* The eigenvalues of the reactions between two fields, which unlike a row's sum are free of the
 * fields' units. A fast exchange then counts as the decay that it is, and not as growth. */
static void rate_pair(const struct system *system, int k, int l, struct rates *rates)
{
    const double *there = find_partial(system, k, symbol_value(l)),
                 *back = find_partial(system, l, symbol_value(k));
    const double *a = system->own_slope + system_offset(system, k),
                 *d = system->own_slope + system_offset(system, l);
    for (int i = 0; there && back && i <= system->mesh.cells; i++) {
        const double mean = (a[i] + d[i]) / 2, gap = (a[i] - d[i]) / 2;
        const double square = gap * gap + there[i] * back[i], root = sqrt(fabs(square));
        rates->growth = real_max(rates->growth, mean + (square > 0 ? root : 0));
        rates->decay = real_max(rates->decay, root - mean);
    }
}

static void rate_reactions(struct system *system, struct rates *rates)
{
    const int cells = system->mesh.cells;
    for (int k = 0; k < system->shape.fields; k++) {
        const double *partial = find_partial(system, k, symbol_value(k));
        double *own = system->own_slope + system_offset(system, k);
        if (!partial)
            continue;
        doubles_copy(own, partial, cells + 1);
        const int first = system->shape.first[k];
        const struct range range =
            system->kernel->range(own + first, system->shape.last[k] + 1 - first);
        rates->growth = real_max(rates->growth, range.high);
        rates->decay = real_max(rates->decay, -range.low);
    }
    for (int k = 0; k < system->shape.fields; k++)
        for (int l = 0; l < k; l++)
            rate_pair(system, k, l, rates);
}

/* A field may be fed by a difference of others, and so be nothing but their rounding. */
static void find_noise(struct system *system)
{
    const struct partials *partials = &system->model->derived.of_rates;
    doubles_fill(system->noise, 0, LIMIT_FIELDS);
    for (int n = 0; n < partials->count; n++) {
        const struct partial *partial = &partials->items[n];
        const int by = symbol_field(partial->by);
        if (SYMBOL_BIT(partial->by) & SYMBOL_VALUES && by != partial->of)
            system->noise[partial->of] +=
                DBL_EPSILON * system->heights[by] *
                system->kernel->norm(system->volumes->site_partials.out[n], system->mesh.cells + 1);
    }
}

static void rate_ends(struct system *system, struct rates *rates)
{
    struct rates ends = {0};
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT && !system->shape.periodic; side++) {
        struct end_state *end = &system->volumes->ends[side];
        const struct near_end near = volumes_near(system, side);
        const int node = system_end_node(system, side);
        end_state_linearise(end, near);
        for (int n = 0; n < end->related_count && !end->at_rest; n++) {
            const int k = end->related[n];
            system_rate_end(&ends, -near.inward * end->by_own[k][k],
                            extra(system, k, SITE_DIFFUSIVITY)[node],
                            near.inward * extra(system, k, SITE_DRIFT)[node], near.h);
        }
    }
    rates->end_gains = ends.end_gains;
    /* Where D vanishes at an inflow, the gain is that of 1/D and means nothing. */
    rates->growth += real_min(ends.growth, 4 * rates->coupling);
    rates->decay += real_min(ends.decay, 1e6 * rates->coupling);
}

struct rates volumes_linearise(struct system *system, double t, const double *u)
{
    struct volumes *self = system->volumes;
    const struct derived *derived = &system->model->derived;
    const int faces = system->mesh.cells + 2;
    struct rates rates = {0};
    system_expose(system, t, u);
    volumes_share_joints(system);
    machine_run_all(self->flux_partials.machine, &self->faces, faces, self->flux_partials.out);
    machine_run_all(self->site_partials.machine, &system->state, self->site_count,
                    self->site_partials.out);
    clear_undefined(system, &self->flux_partials, derived->of_fluxes.count, faces);
    clear_undefined(system, &self->site_partials,
                    derived->of_rates.count + SITE_EXTRAS * system->shape.fields, self->site_count);
    for (int n = 0; n < derived->of_rates.count; n++)
        if (!(SYMBOL_BIT(derived->of_rates.items[n].by) & SYMBOL_SLOPES))
            volumes_blend(self, derived->of_rates.items[n].of, self->site_partials.out[n]);
    for (int k = 0; k < system->shape.fields; k++)
        rate_transport(system, k, &rates);
    find_noise(system);
    rate_reactions(system, &rates);
    rate_ends(system, &rates);
    return rates;
}

struct bands {
    double *restrict lower, *restrict diagonal, *restrict upper;
};

static struct bands bands_of(const struct linear *matrix, int of, int symbol)
{
    const int by = symbol_field(symbol);
    return (struct bands){linear_entries(matrix, of, by, BAND_LOWER),
                          linear_entries(matrix, of, by, BAND_DIAGONAL),
                          linear_entries(matrix, of, by, BAND_UPPER)};
}

/* Fills by_left and by_right: how something at each inner face follows its two nodes, if it follows
 * the symbol as `partial` says (NULL for 1). The ends' faces are left to add_end. */
static void follow_faces(const struct system *system, int symbol, const double *partial)
{
    const struct volumes *self = system->volumes;
    const int cells = system->mesh.cells;
    const bool slope = (SYMBOL_BIT(symbol) & SYMBOL_SLOPES) != 0, ring = system->shape.periodic;
    double *restrict left = self->by_left, *restrict right = self->by_right;
    for (int i = 1; i <= cells; i++) {
        right[i] = (partial ? partial[i] : 1) * (slope ? self->inverse_h[i] : 0.5);
        left[i] = slope ? -right[i] : right[i];
    }
    left[0] = ring ? left[cells] : 0;
    right[0] = ring ? right[cells] : 0;
    left[cells + 1] = right[cells + 1] = 0;
}

/* A rate that follows an end's value or slope follows the two nodes there. */
static void add_end(const struct system *system, struct linear *matrix, enum side side, int of,
                    int symbol, double weight)
{
    const struct end_state *end = &system->volumes->ends[side];
    const int node = system_end_node(system, side), field = symbol_field(symbol);
    const bool slope = symbol == symbol_slope(field);
    for (int by = 0; by < system->shape.fields && !system->shape.periodic && weight != 0; by++) {
        double *diagonal = linear_entries(matrix, of, by, BAND_DIAGONAL) + node;
        const double part = weight * (slope ? end->by_own[field][by] : by == field);
        /* A flux that a relation fixes has two parts that cancel, however large they are. */
        *diagonal = fabs(*diagonal + part) > 1e-12 * fabs(part) ? *diagonal + part : 0;
        linear_entries(matrix, of, by, side == SIDE_LEFT ? BAND_UPPER : BAND_LOWER)[node] +=
            slope ? weight * end->by_next[field][by] : 0;
    }
}

enum stage { STAGE_ENDS, STAGE_INSIDE };

static void add_term(const struct system *system, struct linear *matrix, int of, int j,
                     const double *weight, enum stage stage)
{
    const struct volumes *self = system->volumes;
    const struct partials *partials = &system->model->derived.of_fluxes;
    const struct weights weights = self->weights[system->model->equation.terms[j].radial];
    const int cells = system->mesh.cells;
    for (int n = 0; n < partials->count; n++) {
        const int symbol = partials->items[n].by;
        const double *partial = self->flux_partials.out[n], *left = self->by_left,
                     *right = self->by_right;
        if (partials->items[n].of != j)
            continue;
        if (stage == STAGE_ENDS) {
            add_end(system, matrix, SIDE_LEFT, of, symbol,
                    -weight[0] * weights.behind[0] * partial[0]);
            add_end(system, matrix, SIDE_RIGHT, of, symbol,
                    weight[cells] * weights.ahead[cells] * partial[cells + 1]);
            continue;
        }
        const struct bands bands = bands_of(matrix, of, symbol);
        follow_faces(system, symbol, partial);
        for (int i = 0; i <= cells; i++) {
            const double behind = weight[i] * weights.behind[i],
                         ahead = weight[i] * weights.ahead[i];
            bands.lower[i] -= behind * left[i];
            bands.diagonal[i] += ahead * left[i + 1] - behind * right[i];
            bands.upper[i] += ahead * right[i + 1];
        }
    }
}

static void add_slope_at(const struct volumes *self, struct bands bands, int node, double behind,
                         double ahead)
{
    bands.lower[node] += behind * self->by_left[node];
    bands.diagonal[node] += behind * self->by_right[node] + ahead * self->by_left[node + 1];
    bands.upper[node] += ahead * self->by_right[node + 1];
}

static void add_slope(const struct system *system, struct linear *matrix, int of, int symbol,
                      const double *partial)
{
    const struct volumes *self = system->volumes;
    const struct bands bands = bands_of(matrix, of, symbol);
    const int cells = system->mesh.cells;
    follow_faces(system, symbol, NULL);
    for (int p = 0; p < system->mesh.piece_count; p++) {
        const struct mesh_piece *piece = &system->mesh.pieces[p];
        for (int i = piece->first + 1; i < piece->first + piece->cells; i++)
            add_slope_at(self, bands, i, partial[i] / 2, partial[i] / 2);
    }
    for (int n = 0; n < self->joint_count; n++) {
        const struct joint *joint = &self->joints[n];
        add_slope_at(self, bands, joint->node,
                     self->shares[n][of] * partial[joint->sites[SIDE_LEFT]],
                     (1 - self->shares[n][of]) * partial[joint->sites[SIDE_RIGHT]]);
    }
    add_end(system, matrix, SIDE_LEFT, of, symbol, partial[0]);
    add_end(system, matrix, SIDE_RIGHT, of, symbol, partial[cells]);
}

static void clear_given_rows(const struct system *system, struct linear *matrix)
{
    const int fields = system->shape.fields;
    for (int of = 0; of < fields; of++)
        for (int node = 0; node <= system->mesh.cells; node += system->mesh.cells)
            for (int n = 0; n < fields * BAND_COUNT && system_is_given(system, of, node); n++)
                linear_entries(matrix, of, n % fields, (enum band)(n / fields))[node] = 0;
}

void volumes_jacobian(const struct system *system, struct linear *matrix)
{
    const struct partials *partials = &system->model->derived.of_rates;
    linear_clear(matrix);
    /* The ends come first, so that what cancels there takes nothing else with it. */
    for (enum stage stage = STAGE_ENDS; stage <= STAGE_INSIDE; stage++)
        for (int n = 0; n < partials->count; n++) {
            const int of = partials->items[n].of, symbol = partials->items[n].by;
            const double *partial = system->volumes->site_partials.out[n];
            if (symbol >= SYMBOL_TERM) {
                add_term(system, matrix, of, symbol - SYMBOL_TERM, partial, stage);
            } else if (stage == STAGE_INSIDE && SYMBOL_BIT(symbol) & SYMBOL_SLOPES) {
                add_slope(system, matrix, of, symbol, partial);
            } else if (stage == STAGE_INSIDE) {
                double *restrict diagonal = bands_of(matrix, of, symbol).diagonal;
                for (int i = 0; i <= system->mesh.cells; i++)
                    diagonal[i] += partial[i];
            }
        }
    clear_given_rows(system, matrix);
}
