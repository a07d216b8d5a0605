#include "solve/subgrid.h"

#include "solve/interpolate.h"

#include <math.h>

enum { FEWEST_PER_CELL = 8, CUBIC = 4 };

struct subgrid {
    const struct system *fine;
    struct machine *at_nodes, *between; /* F; NULL unless it is for the source */
    int per_cell;
    double *offset;  /* of each sample in its cell, from 0 to 1 */
    double *weights; /* cubic, for a cell that is first, inner or last in its stencil */
    double *x, *u, *ux, *samples;
    double *nodal, *nodal_ux, *average, *defect;
    double *sample_block, *node_block;
};

struct subgrid *subgrid_new(const struct system *fine, int samples)
{
    const int cells = fine->stencil.cells;
    const int per_cell = int_max(FEWEST_PER_CELL, (2 * samples / cells + 1) / 2 * 2);
    struct subgrid *self = NEW(struct subgrid, 1);
    *self = (struct subgrid){.fine = fine,
                             .per_cell = per_cell,
                             .offset = NEW(double, per_cell),
                             .weights = NEW(double, 3 * per_cell * CUBIC)};
    self->sample_block = vector_block(
        cells * per_cell, (double **const[]){&self->x, &self->u, &self->ux, &self->samples}, 4);
    self->node_block = vector_block(
        cells + 1, (double **const[]){&self->nodal, &self->nodal_ux, &self->average, &self->defect},
        4);
    for (int j = 0; j < per_cell; j++) {
        /* Pairs of Gauss points. */
        self->offset[j] = ((j | 1) + (j % 2 ? 1 : -1) / sqrt(3)) / per_cell;
        for (int place = 0; place < 3; place++)
            interpolate_weights(place + self->offset[j], CUBIC,
                                self->weights + (place * per_cell + j) * CUBIC);
    }
    for (int i = 0; i < cells; i++)
        for (int j = 0; j < per_cell; j++)
            self->x[i * per_cell + j] = fine->x[i] + self->offset[j] * fine->stencil.h;
    return self;
}

struct subgrid *subgrid_new_for_source(const struct system *fine, int samples, enum isa isa)
{
    const struct equation *equation = &fine->model->equation;
    const symbol_set state = SYMBOL_BIT(SYMBOL_U) | SYMBOL_BIT(SYMBOL_UX);
    const int cells = fine->stencil.cells;
    struct subgrid *self = subgrid_new(fine, samples);
    self->at_nodes =
        machine_new_on_mesh(&equation->pool, equation->reaction, state, isa, fine->x, cells + 1);
    self->between = machine_new_on_mesh(&equation->pool, equation->reaction, state, isa, self->x,
                                        cells * self->per_cell);
    return self;
}

void subgrid_bind(struct subgrid *subgrid, const struct theta *theta)
{
    machine_bind(subgrid->at_nodes, theta->value);
    machine_bind(subgrid->between, theta->value);
}

void subgrid_free(struct subgrid *subgrid)
{
    if (!subgrid)
        return;
    machine_free(subgrid->at_nodes);
    machine_free(subgrid->between);
    free(subgrid->offset);
    free(subgrid->weights);
    vector_free(subgrid->sample_block);
    vector_free(subgrid->node_block);
    free(subgrid);
}

void restrict_weighted(const struct system *fine, const double *values, double *out)
{
    const int cells = fine->stencil.cells;
    for (int i = 2; i < cells; i += 2)
        out[i / 2] = (values[i - 1] + 2 * values[i] + values[i + 1]) / 4;
    out[0] = fine->stencil.flux[SIDE_LEFT] ? (values[0] + values[1]) / 2 : 0;
    out[cells / 2] = fine->stencil.flux[SIDE_RIGHT] ? (values[cells] + values[cells - 1]) / 2 : 0;
}

static void hat_averages(const struct subgrid *self)
{
    const int cells = self->fine->stencil.cells, per_cell = self->per_cell;
    double from_left = 0;
    for (int i = 0; i < cells; i++) {
        double whole = 0, rising = 0;
        for (int j = 0; j < per_cell; j++) {
            const double sample = self->samples[i * per_cell + j];
            whole += sample;
            rising += sample * self->offset[j];
        }
        self->average[i] = (from_left + whole - rising) / per_cell;
        from_left = rising;
    }
    self->average[0] *= 2;
    self->average[cells] = 2 * from_left / per_cell;
}

/* The nodal value plus a twelfth of its second difference, mirrored at the ends. */
static double corrected(const double *nodal, int cells, int i, int stride)
{
    const double before = nodal[i > 0 ? i - stride : stride];
    const double after = nodal[i < cells ? i + stride : cells - stride];
    return nodal[i] + (before - 2 * nodal[i] + after) / 12;
}

/* With R for full weighting, and A for the averages, R A is the coarse mesh's own average. So the
 * blind spot is R (2^p c_h - (2^p - 1) A) - c_2h over 2^p - 1, for corrected values c. */
static void blind_spot(const struct subgrid *self, double *out)
{
    const int cells = self->fine->stencil.cells;
    const double gain = 1 << scheme_order(self->fine->model);
    double *nodal = self->nodal;
    /* A formula may be undefined at an end whose value the boundary gives. */
    nodal[0] = isfinite(nodal[0]) ? nodal[0] : nodal[1];
    nodal[cells] = isfinite(nodal[cells]) ? nodal[cells] : nodal[cells - 1];
    hat_averages(self);
    for (int i = 0; i <= cells; i++)
        self->defect[i] = gain * corrected(nodal, cells, i, 1) - (gain - 1) * self->average[i];
    restrict_weighted(self->fine, self->defect, out);
    for (int i = 2 * self->fine->first; i <= self->fine->last; i += 2) {
        const double spot = (out[i / 2] - corrected(nodal, cells, i, 2)) / (gain - 1);
        out[i / 2] = isnan(spot) ? 0 : spot;
    }
}

static void spread(const struct subgrid *self, const double *nodal, double *restrict out)
{
    const int cells = self->fine->stencil.cells, per_cell = self->per_cell;
    for (int i = 0; i < cells; i++) {
        const int start = int_clamp(i - 1, 0, cells + 1 - CUBIC);
        const double *near = nodal + start;
        const double *w = self->weights + (i - start) * per_cell * CUBIC;
        for (int j = 0; j < per_cell; j++, w += CUBIC)
            out[i * per_cell + j] =
                w[0] * near[0] + w[1] * near[1] + w[2] * near[2] + w[3] * near[3];
    }
}

static double unseen(const struct subgrid *self)
{
    const struct system *fine = self->fine;
    const int count = fine->stencil.cells * self->per_cell;
    spread(self, self->nodal, self->u);
    fine->kernel->combine(self->u, count, (const double[]){1, -1},
                          (double *const[]){self->u, self->samples}, 2);
    /* Beside a boundary value, the formula's own value at the end plays no part. */
    const int from = fine->first * self->per_cell, to = fine->last * self->per_cell;
    return real_max(0, fine->kernel->norm(self->u + from, to - from));
}

double subgrid_initial(struct subgrid *subgrid, const struct initial *initial, double *out)
{
    const int cells = subgrid->fine->stencil.cells;
    initial_evaluate(initial, subgrid->fine->x, cells + 1, subgrid->nodal);
    initial_evaluate(initial, subgrid->x, cells * subgrid->per_cell, subgrid->samples);
    blind_spot(subgrid, out);
    return unseen(subgrid);
}

double subgrid_source(struct subgrid *subgrid, double t, const double *u, double *out)
{
    const struct system *fine = subgrid->fine;
    const int cells = fine->stencil.cells;
    spread(subgrid, u, subgrid->u);
    if (fine->by_ux) {
        double *ux = subgrid->nodal_ux;
        const double scale = 0.5 / fine->stencil.h;
        for (int i = 1; i < cells; i++)
            ux[i] = (u[i + 1] - u[i - 1]) * scale;
        ux[0] = (4 * u[1] - 3 * u[0] - u[2]) * scale;
        ux[cells] = (3 * u[cells] - 4 * u[cells - 1] + u[cells - 2]) * scale;
        spread(subgrid, ux, subgrid->ux);
    }
    const double time = system_time(fine, t);
    const struct machine_input at_nodes = {{[SYMBOL_U] = u, [SYMBOL_UX] = subgrid->nodal_ux},
                                           {[SYMBOL_T] = time}};
    const struct machine_input between = {{[SYMBOL_U] = subgrid->u, [SYMBOL_UX] = subgrid->ux},
                                          {[SYMBOL_T] = time}};
    machine_run(subgrid->at_nodes, &at_nodes, cells + 1, subgrid->nodal);
    machine_run(subgrid->between, &between, cells * subgrid->per_cell, subgrid->samples);
    blind_spot(subgrid, out);
    return unseen(subgrid);
}
