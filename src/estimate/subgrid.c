#include "estimate/subgrid.h"

#include "estimate/landmarks.h"
#include "estimate/zoom.h"
#include "expr/sharp.h"
#include "scheme/interpolate.h"

#include <math.h>

enum { PATCHES_PER_CELL = 4, PER_CELL = 2 * PATCHES_PER_CELL, CUBIC = 4 };

/* What zooming may leave out, as a share of the formula's area over cells²: far below the mesh's
 * own error, even where a hundred pieces each leave that much. */
static const double share_of_spatial = 1e-5;

struct subgrid {
    struct probe probe;
    const struct system *fine;
    struct encloser *encloser;                   /* NULL for `initial = data` */
    struct machine *at_nodes, *between, *zoomed; /* F; NULL unless it is for the source */
    bool always_sampled;                         /* even where it is smooth */
    struct landmarks *landmarks;                 /* NULL if the features move */
    struct places knots; /* where they are, or the data bend; else a count of -1 */
    struct zoom zoom;
    double time;
    const double *state;                /* u at the nodes, for the source */
    double offset[PER_CELL];            /* of each sample in its cell, from 0 to 1 */
    double weights[3][PER_CELL][CUBIC]; /* for a cell that is first, inner or last in its stencil */
    double *x, *u, *ux, *samples;
    double *nodal, *nodal_ux, *average, *defect;
    double *sample_block, *node_block;
};

static int stencil_start(const struct subgrid *self, int cell)
{
    return int_clamp(cell - 1, 0, self->fine->stencil.cells + 1 - CUBIC);
}

/* Places are counted in patches. */
static double x_at(const struct subgrid *self, double place)
{
    const struct model *model = self->fine->model;
    return model->left +
           (model->right - model->left) * (place / (PATCHES_PER_CELL * self->fine->stencil.cells));
}

static double cubic_at(const struct subgrid *self, const double *nodal, double place)
{
    const double position = place / PATCHES_PER_CELL;
    const int start = stencil_start(self, (int)position);
    const double s = position - start, *near = nodal + start;
    const double first = near[1] - near[0], second = near[2] - near[1] - first;
    const double third = near[3] - 2 * near[2] + near[1] - second;
    return near[0] + s * (first + (s - 1) / 2 * (second + (s - 2) / 3 * third));
}

/* Nodal values between two places, sampled once a patch. */
static struct enclosure enclose_nodal(const struct subgrid *self, const double *nodal, double from,
                                      double to)
{
    struct enclosure range =
        enclosure_between(cubic_at(self, nodal, from), cubic_at(self, nodal, to));
    if (to - from <= 1)
        return range;
    range.swing = 0;
    for (int i = (int)from / PATCHES_PER_CELL; PATCHES_PER_CELL * i < to; i++) {
        range.swing = real_max(range.swing, fabs(nodal[i + 1] - nodal[i]) / PATCHES_PER_CELL);
        if (PATCHES_PER_CELL * i > from) {
            range.low = real_min(range.low, nodal[i]);
            range.high = real_max(range.high, nodal[i]);
        }
    }
    return range;
}

/* For samples that are `stride` patches apart. */
static struct enclosure enclose_sampled(const struct subgrid *self, double from, double to,
                                        double stride)
{
    struct enclosure variables[SYMBOL_PARAMETER] = {
        [SYMBOL_X] = enclosure_between(x_at(self, from), x_at(self, to)),
        [SYMBOL_T] = enclosure_at(self->time)};
    variables[SYMBOL_X].swing *= stride / real_max(1, to - from);
    if (self->state)
        variables[SYMBOL_U] = enclose_nodal(self, self->state, from, to);
    if (self->state && self->fine->by_ux)
        variables[SYMBOL_UX] = enclose_nodal(self, self->nodal_ux, from, to);
    variables[SYMBOL_U].swing *= stride;
    variables[SYMBOL_UX].swing *= stride;
    return encloser_run(self->encloser, variables);
}

static struct enclosure enclose(struct probe *probe, double from, double to)
{
    return enclose_sampled((struct subgrid *)probe, from, to, 1);
}

static struct subgrid *allocate(const struct system *fine, expr_id formula)
{
    const int cells = fine->stencil.cells;
    struct subgrid *self = NEW(struct subgrid, 1);
    self->probe.enclose = enclose;
    self->fine = fine;
    self->knots = (struct places){fine->model->equation.fields[0].profile.x,
                                  fine->model->equation.fields[0].profile.count};
    if (formula != EXPR_NONE) {
        self->encloser = encloser_new(&fine->model->equation.pool, formula);
        self->landmarks = landmarks_new(fine->model, formula, fine->stencil.h / PATCHES_PER_CELL);
        self->knots.count = -1;
    }
    self->sample_block = vector_block(
        cells * PER_CELL, (double **const[]){&self->x, &self->u, &self->ux, &self->samples}, 4);
    self->node_block = vector_block(
        cells + 1, (double **const[]){&self->nodal, &self->nodal_ux, &self->average, &self->defect},
        4);
    for (int j = 0; j < PER_CELL; j++) {
        self->offset[j] = ((j | 1) + (j % 2 ? 2 : -2) * ZOOM_GAUSS) / PER_CELL;
        for (int place = 0; place < 3; place++)
            interpolate_weights(place + self->offset[j], CUBIC, self->weights[place][j]);
    }
    for (int i = 0; i < cells; i++)
        for (int j = 0; j < PER_CELL; j++)
            self->x[i * PER_CELL + j] = fine->x[i] + self->offset[j] * fine->stencil.h;
    return self;
}

struct subgrid *subgrid_new(const struct system *fine)
{
    return allocate(fine, fine->model->equation.fields[0].initial);
}

struct subgrid *subgrid_new_for_source(const struct system *fine, enum isa isa)
{
    const struct expr_pool *pool = &fine->model->equation.pool;
    const expr_id source = fine->model->semilinear.reaction;
    const symbol_set state = SYMBOL_BIT(SYMBOL_U) | SYMBOL_BIT(SYMBOL_UX);
    const int cells = fine->stencil.cells;
    if (!expr_uses(pool, source, SYMBOL_X) && !expr_may_be_sharp(pool, source, state))
        return NULL;
    struct subgrid *self = allocate(fine, source);
    self->always_sampled = expr_uses(pool, source, SYMBOL_X);
    self->at_nodes = machine_new_on_mesh(pool, source, state, isa, fine->x, cells + 1);
    self->between = machine_new_on_mesh(pool, source, state, isa, self->x, cells * PER_CELL);
    self->zoomed = machine_new(pool, source, state | SYMBOL_BIT(SYMBOL_X), isa);
    return self;
}

void subgrid_bind(struct subgrid *subgrid, const struct theta *theta)
{
    struct machine *const machines[] = {subgrid->at_nodes, subgrid->between, subgrid->zoomed};
    for (int i = 0; i < COUNT_OF(machines) && machines[i]; i++)
        machine_bind(machines[i], theta->value);
    if (subgrid->encloser)
        encloser_bind(subgrid->encloser, theta->value);
    if (subgrid->landmarks)
        subgrid->knots = landmarks_find(subgrid->landmarks, theta);
}

void subgrid_free(struct subgrid *subgrid)
{
    if (!subgrid)
        return;
    machine_free(subgrid->at_nodes);
    machine_free(subgrid->between);
    machine_free(subgrid->zoomed);
    encloser_free(subgrid->encloser);
    landmarks_free(subgrid->landmarks);
    zoom_free(&subgrid->zoom);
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
    const int cells = self->fine->stencil.cells;
    double from_left = 0;
    for (int i = 0; i < cells; i++) {
        double whole = 0, rising = 0;
        for (int j = 0; j < PER_CELL; j++) {
            const double sample = self->samples[i * PER_CELL + j];
            whole += sample;
            rising += sample * self->offset[j];
        }
        self->average[i] = (from_left + whole - rising) / PER_CELL;
        from_left = rising;
    }
    self->average[0] *= 2;
    self->average[cells] = 2 * from_left / PER_CELL;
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
    const double *nodal = self->nodal;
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
    for (int i = 0; i < self->fine->stencil.cells; i++) {
        const int start = stencil_start(self, i);
        const double *near = nodal + start;
        for (int j = 0; j < PER_CELL; j++) {
            const double *w = self->weights[i - start][j];
            out[i * PER_CELL + j] =
                w[0] * near[0] + w[1] * near[1] + w[2] * near[2] + w[3] * near[3];
        }
    }
}

/* Within a cell of a boundary value, that value takes over from the formula. */
static void consider(const struct subgrid *self, double x, double height, struct unseen *worst)
{
    const struct system *fine = self->fine;
    const double from_left = (x - fine->model->left) / fine->stencil.h;
    if (!fine->stencil.flux[SIDE_LEFT])
        height *= real_min(1, from_left);
    if (!fine->stencil.flux[SIDE_RIGHT])
        height *= real_min(1, fine->stencil.cells - from_left);
    if (fabs(height) > fabs(worst->height) && isfinite(height))
        *worst = (struct unseen){height, x};
}

static struct unseen find_unseen(const struct subgrid *self)
{
    const struct zoom *zoom = &self->zoom;
    struct unseen worst = {0, self->fine->model->left};
    spread(self, self->nodal, self->u);
    for (int i = 0; i < self->fine->stencil.cells * PER_CELL; i++)
        if (fabs(self->samples[i] - self->u[i]) > fabs(worst.height))
            consider(self, self->x[i], self->samples[i] - self->u[i], &worst);
    for (int i = 0; i < zoom->count; i++)
        consider(self, zoom->x[i], zoom->value[i] - cubic_at(self, self->nodal, zoom->place[i]),
                 &worst);
    return worst;
}

/* Spreads what each piece may still hide over the coarse nodes that it covers. */
static void add_doubt(const struct subgrid *self, double *doubt)
{
    const struct partition *partition = &self->zoom.partition;
    const int per_node = 2 * PATCHES_PER_CELL, top = self->fine->stencil.cells / 2;
    for (const struct piece *piece = partition->pieces;
         piece < partition->pieces + partition->count; piece++) {
        const double hidden = piece_hidden(piece);
        const int first = (int)(piece->from / per_node + 0.5),
                  last = (int)(piece->to / per_node + 0.5);
        for (int i = first; i <= last && hidden > 0 && isfinite(hidden); i++)
            doubt[i] += hidden / ((last + 1 - first) * per_node) * (i == 0 || i == top ? 2 : 1);
    }
}

static void zoom_in(struct subgrid *self)
{
    const int cells = self->fine->stencil.cells, patches = cells * PATCHES_PER_CELL;
    struct zoom *zoom = &self->zoom;
    if (self->knots.count < 0)
        zoom_by_probe(zoom, &self->probe, patches, share_of_spatial / cells / cells);
    else
        zoom_by_knots(zoom, self->knots.x, self->knots.count, self->fine->model->left,
                      self->fine->stencil.h / PATCHES_PER_CELL, patches);
    for (int i = 0; i < zoom->count; i++)
        zoom->x[i] = x_at(self, zoom->place[i]);
}

static struct unseen conclude(struct subgrid *self, struct blind_spot out)
{
    double *nodal = self->nodal;
    const int cells = self->fine->stencil.cells;
    /* A formula may be undefined at an end whose value the boundary gives. */
    nodal[0] = isfinite(nodal[0]) ? nodal[0] : nodal[1];
    nodal[cells] = isfinite(nodal[cells]) ? nodal[cells] : nodal[cells - 1];
    const struct unseen unseen = find_unseen(self);
    zoom_correct(&self->zoom, self->samples);
    blind_spot(self, out.defect);
    add_doubt(self, out.doubt);
    return unseen;
}

struct unseen subgrid_initial(struct subgrid *subgrid, const struct initial *initial,
                              struct blind_spot out)
{
    const int cells = subgrid->fine->stencil.cells;
    struct zoom *zoom = &subgrid->zoom;
    zoom_in(subgrid);
    initial_evaluate(initial, subgrid->fine->x, cells + 1, subgrid->nodal);
    initial_evaluate(initial, subgrid->x, cells * PER_CELL, subgrid->samples);
    initial_evaluate(initial, zoom->x, zoom->count, zoom->value);
    return conclude(subgrid, out);
}

static void differentiate(const struct subgrid *self, const double *u)
{
    const int cells = self->fine->stencil.cells;
    const double scale = 0.5 / self->fine->stencil.h;
    double *ux = self->nodal_ux;
    for (int i = 1; i < cells; i++)
        ux[i] = (u[i + 1] - u[i - 1]) * scale;
    ux[0] = (4 * u[1] - 3 * u[0] - u[2]) * scale;
    ux[cells] = (3 * u[cells] - 4 * u[cells - 1] + u[cells - 2]) * scale;
}

static void sample_source(const struct subgrid *self, struct machine *machine, const double *u,
                          const double *ux, int count, double *out)
{
    const struct machine_input input = {
        {[SYMBOL_X] = self->zoom.x, [SYMBOL_U] = u, [SYMBOL_UX] = ux}, {[SYMBOL_T] = self->time}};
    machine_run(machine, &input, count, out);
}

struct unseen subgrid_source(struct subgrid *subgrid, double t, const double *u,
                             struct blind_spot out)
{
    const struct system *fine = subgrid->fine;
    const int cells = fine->stencil.cells;
    struct zoom *zoom = &subgrid->zoom;
    subgrid->time = system_time(fine, t);
    subgrid->state = u;
    if (fine->by_ux)
        differentiate(subgrid, u);
    /* A function of u that is smooth between coarse nodes is what extrapolation assumes. */
    if (!subgrid->always_sampled &&
        enclose_sampled(subgrid, 0, cells * PATCHES_PER_CELL, 4 * PATCHES_PER_CELL).rough == 0) {
        doubles_fill(out.defect, 0, cells / 2 + 1);
        return (struct unseen){0, fine->model->left};
    }
    zoom_in(subgrid);
    spread(subgrid, u, subgrid->u);
    if (fine->by_ux)
        spread(subgrid, subgrid->nodal_ux, subgrid->ux);
    for (int i = 0; i < zoom->count; i++) {
        zoom->u[i] = cubic_at(subgrid, u, zoom->place[i]);
        zoom->ux[i] = fine->by_ux ? cubic_at(subgrid, subgrid->nodal_ux, zoom->place[i]) : 0;
    }
    sample_source(subgrid, subgrid->at_nodes, u, subgrid->nodal_ux, cells + 1, subgrid->nodal);
    sample_source(subgrid, subgrid->between, subgrid->u, subgrid->ux, cells * PER_CELL,
                  subgrid->samples);
    sample_source(subgrid, subgrid->zoomed, zoom->u, zoom->ux, zoom->count, zoom->value);
    return conclude(subgrid, out);
}
