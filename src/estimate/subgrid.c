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

enum { AT_NODES, BETWEEN, ZOOMED, FACTOR, MACHINES };

struct subgrid {
    struct probe probe;
    const struct system *fine;
    const struct mesh_piece *piece;
    int field, cells;
    struct encloser *encloser;          /* NULL for `initial = data` */
    struct machine *machines[MACHINES]; /* NULL unless it is for the source */
    bool always_sampled;                /* even where it is smooth */
    struct landmarks *landmarks;        /* NULL if the features move */
    struct places knots;                /* where they are, or the data bend; else a count of -1 */
    struct zoom zoom;
    double offset[PER_CELL];            /* of each sample in its cell, from 0 to 1 */
    double weights[3][PER_CELL][CUBIC]; /* for a cell that is first, inner or last in its stencil */
    /* The symbols of the state that the formula uses, at the nodes and between them. */
    int symbols[SYMBOL_PARAMETER], symbol_count;
    double *at_nodes[SYMBOL_PARAMETER], *between[SYMBOL_PARAMETER];
    struct machine_input input;
    struct enclosure variables[SYMBOL_PARAMETER];
    double *x, *samples, *smooth;
    double *node_x, *nodal, *average, *defect, *scale;
    double *sample_block, *node_block;
};

static int stencil_start(const struct subgrid *self, int cell)
{
    return int_clamp(cell - 1, 0, self->cells + 1 - CUBIC);
}

/* Places are counted in patches. */
static double x_at(const struct subgrid *self, double place)
{
    const struct mesh_piece *piece = self->piece;
    return real_clamp(piece->from +
                          (piece->to - piece->from) * (place / (PATCHES_PER_CELL * self->cells)),
                      self->node_x[0], self->node_x[self->cells]);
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
static struct enclosure enclose_sampled(struct subgrid *self, double from, double to, double stride)
{
    self->variables[SYMBOL_X] = enclosure_between(x_at(self, from), x_at(self, to));
    self->variables[SYMBOL_X].swing *= stride / real_max(1, to - from);
    for (int n = 0; n < self->symbol_count; n++) {
        struct enclosure *variable = &self->variables[self->symbols[n]];
        *variable = enclose_nodal(self, self->at_nodes[n], from, to);
        variable->swing *= stride;
    }
    return encloser_run(self->encloser, self->variables);
}

static struct enclosure enclose(struct probe *probe, double from, double to)
{
    return enclose_sampled((struct subgrid *)probe, from, to, 1);
}

static void allocate_arrays(struct subgrid *self)
{
    double **samples[3 + SYMBOL_PARAMETER] = {&self->x, &self->samples, &self->smooth};
    double **nodes[5 + SYMBOL_PARAMETER] = {&self->node_x, &self->nodal, &self->average,
                                            &self->defect, &self->scale};
    for (int n = 0; n < self->symbol_count; n++) {
        samples[3 + n] = &self->between[n];
        nodes[5 + n] = &self->at_nodes[n];
    }
    self->sample_block = vector_block(self->cells * PER_CELL, samples, 3 + self->symbol_count);
    self->node_block = vector_block(self->cells + 1, nodes, 5 + self->symbol_count);
    doubles_fill(self->scale, 1, self->cells + 1);
    self->zoom.width = self->symbol_count;
}

static struct subgrid *allocate(const struct system *fine, int field, int piece, expr_id formula,
                                symbol_set still)
{
    const struct model *model = fine->model;
    const struct profile *profile = &model->equation.fields[field].profile;
    struct subgrid *self = NEW(struct subgrid, 1);
    self->probe.enclose = enclose;
    self->fine = fine;
    self->field = field;
    self->piece = &fine->mesh.pieces[piece];
    self->cells = self->piece->cells;
    self->knots = (struct places){profile->x, formula == EXPR_NONE ? profile->count : -1};
    if (formula != EXPR_NONE) {
        self->encloser = encloser_new(&model->equation.pool, formula);
        self->landmarks = landmarks_new(model, formula, still);
        for (int symbol = SYMBOL_U; symbol < SYMBOL_PARAMETER; symbol++)
            if (expr_uses(&model->equation.pool, formula, symbol))
                self->symbols[self->symbol_count++] = symbol;
    }
    allocate_arrays(self);
    for (int j = 0; j < PER_CELL; j++) {
        const int patch = j / 2; /* whose two Gauss points these are */
        self->offset[j] = (patch + 0.5 + (j % 2 ? ZOOM_GAUSS : -ZOOM_GAUSS)) / PATCHES_PER_CELL;
        for (int place = 0; place < 3; place++)
            interpolate_weights(place + self->offset[j], CUBIC, self->weights[place][j]);
    }
    return self;
}

struct subgrid *subgrid_new_for_start(const struct system *fine, int field, int piece)
{
    return allocate(fine, field, piece, fine->model->equation.fields[field].initial,
                    SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T));
}

struct subgrid *subgrid_new_for_source(const struct system *fine, int field, int piece,
                                       enum isa isa)
{
    const struct expr_pool *pool = &fine->model->equation.pool;
    const struct derived_field *own = &fine->model->derived.fields[field];
    const expr_id formula = own->imbalance;
    const bool uses_x = expr_uses(pool, formula, SYMBOL_X);
    if (!(uses_x && fine->three_point) &&
        !expr_may_be_sharp(pool, formula, SYMBOL_STATE | SYMBOL_BIT(SYMBOL_X)))
        return NULL;
    struct subgrid *self = allocate(fine, field, piece, formula, SYMBOL_BIT(SYMBOL_X));
    const int cells = self->cells;
    self->always_sampled = uses_x && fine->three_point;
    self->machines[AT_NODES] =
        machine_new_on_mesh(pool, formula, SYMBOL_STATE, isa, self->node_x, cells + 1);
    self->machines[BETWEEN] =
        machine_new_on_mesh(pool, formula, SYMBOL_STATE, isa, self->x, cells * PER_CELL);
    self->machines[ZOOMED] = machine_new(pool, formula, SYMBOL_STATE | SYMBOL_BIT(SYMBOL_X), isa);
    self->machines[FACTOR] =
        machine_new_on_mesh(pool, own->factor, SYMBOL_STATE, isa, self->node_x, cells + 1);
    return self;
}

static void lay_out(struct subgrid *self)
{
    const struct mesh *mesh = &self->fine->mesh;
    const double *x = mesh->x + self->piece->first;
    const bool inside = self->fine->volumes != NULL;
    const double from = inside ? mesh_inside(mesh, self->piece, SIDE_LEFT) : x[0];
    const double to = inside ? mesh_inside(mesh, self->piece, SIDE_RIGHT) : x[self->cells];
    if (from == self->node_x[0] && to == self->node_x[self->cells])
        return;
    doubles_copy(self->node_x, x, self->cells + 1);
    self->node_x[0] = from;
    self->node_x[self->cells] = to;
    for (int i = 0; i < self->cells; i++)
        for (int j = 0; j < PER_CELL; j++)
            self->x[i * PER_CELL + j] = x[i] + self->offset[j] * self->piece->h;
}

void subgrid_bind(struct subgrid *subgrid, const struct theta *theta)
{
    lay_out(subgrid);
    for (int i = 0; i < MACHINES && subgrid->machines[i]; i++)
        machine_bind(subgrid->machines[i], theta->value);
    if (subgrid->encloser)
        encloser_bind(subgrid->encloser, theta->value);
    if (subgrid->landmarks)
        subgrid->knots =
            landmarks_find(subgrid->landmarks, theta,
                           enclosure_over(subgrid->node_x[0], subgrid->node_x[subgrid->cells],
                                          subgrid->piece->h / PATCHES_PER_CELL));
}

void subgrid_free(struct subgrid *subgrid)
{
    if (!subgrid)
        return;
    for (int i = 0; i < MACHINES; i++)
        machine_free(subgrid->machines[i]);
    encloser_free(subgrid->encloser);
    landmarks_free(subgrid->landmarks);
    zoom_free(&subgrid->zoom);
    vector_free(subgrid->sample_block);
    vector_free(subgrid->node_block);
    free(subgrid);
}

static void hat_averages(const struct subgrid *self)
{
    double from_left = 0;
    for (int i = 0; i < self->cells; i++) {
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
    self->average[self->cells] = 2 * from_left / PER_CELL;
}

/* The nodal value plus a twelfth of its second difference, mirrored at the ends. */
static double corrected(const double *nodal, int cells, int i, int stride)
{
    const double before = nodal[i > 0 ? i - stride : stride];
    const double after = nodal[i < cells ? i + stride : cells - stride];
    return nodal[i] + (before - 2 * nodal[i] + after) / 12;
}

/* What a value at one of the piece's even nodes adds to the coarse node there. */
static double weight_at(const struct subgrid *self, int node)
{
    const struct mesh *mesh = &self->fine->mesh;
    const struct mesh_piece *piece = self->piece;
    const double factor =
        real_min(self->scale[node], real_min(self->scale[int_max(0, node - 1)],
                                             self->scale[int_min(self->cells, node + 1)]));
    const struct mesh_piece *neighbour = NULL; /* that shares the node */
    if (node == 0 && piece > mesh->pieces)
        neighbour = piece - 1;
    else if (node == self->cells && piece + 1 < mesh->pieces + mesh->piece_count)
        neighbour = piece + 1;
    if (system_is_given(self->fine, self->field, piece->first + node))
        return 0;
    return (neighbour ? piece->h / (piece->h + neighbour->h) : 1) / factor;
}

/* With R for full weighting, and A for the averages, R A is the coarse mesh's own average. So the
 * blind spot is R (2^p c_h - (2^p - 1) A) - c_2h over 2^p - 1, for corrected values c. */
static void add_defect(const struct subgrid *self, double *out)
{
    const int cells = self->cells;
    const double gain = 1 << self->fine->order, *defect = self->defect;
    hat_averages(self);
    for (int i = 0; i <= cells; i++)
        self->defect[i] =
            gain * corrected(self->nodal, cells, i, 1) - (gain - 1) * self->average[i];
    for (int i = 0; i <= cells; i += 2) {
        const double weighted =
            (defect[i ? i - 1 : 1] + 2 * defect[i] + defect[i < cells ? i + 1 : i - 1]) / 4;
        const double spot = (weighted - corrected(self->nodal, cells, i, 2)) / (gain - 1);
        out[i / 2] += isnan(spot) ? 0 : spot * weight_at(self, i);
    }
}

static void spread(const struct subgrid *self, const double *nodal, double *restrict out)
{
    for (int i = 0; i < self->cells; i++) {
        const int start = stencil_start(self, i);
        const double *near = nodal + start;
        for (int j = 0; j < PER_CELL; j++) {
            const double *w = self->weights[i - start][j];
            out[i * PER_CELL + j] =
                w[0] * near[0] + w[1] * near[1] + w[2] * near[2] + w[3] * near[3];
        }
    }
}

/* Within a cell of a value that an end gives, that value takes over from the formula. */
static void consider(const struct subgrid *self, double position, double height,
                     const struct blind_spot *out)
{
    const int first = self->piece->first, near = (int)(position / 2 + 0.5);
    if (system_is_given(self->fine, self->field, first))
        height *= real_min(1, position);
    if (system_is_given(self->fine, self->field, first + self->cells))
        height *= real_min(1, self->cells - position);
    height /= self->scale[2 * near];
    if (!isfinite(height))
        return;
    out->unseen[first / 2 + near] = real_max(out->unseen[first / 2 + near], fabs(height));
    if (fabs(height) > fabs(out->worst->height))
        *out->worst = (struct unseen){height, x_at(self, position * PATCHES_PER_CELL)};
}

static void add_unseen(const struct subgrid *self, const struct blind_spot *out)
{
    const struct zoom *zoom = &self->zoom;
    spread(self, self->nodal, self->smooth);
    for (int cell = 0; cell < self->cells; cell++) {
        const double *samples = self->samples + cell * PER_CELL,
                     *smooth = self->smooth + cell * PER_CELL;
        int worst = 0;
        for (int j = 1; j < PER_CELL; j++)
            worst = fabs(samples[j] - smooth[j]) > fabs(samples[worst] - smooth[worst]) ? j : worst;
        consider(self, cell + self->offset[worst], samples[worst] - smooth[worst], out);
    }
    for (int i = 0; i < zoom->count; i++)
        consider(self, zoom->place[i] / PATCHES_PER_CELL,
                 zoom->value[i] - cubic_at(self, self->nodal, zoom->place[i]), out);
}

/* Spreads what each piece may still hide over the coarse nodes that it covers. */
static void add_doubt(const struct subgrid *self, double *doubt)
{
    const struct partition *partition = &self->zoom.partition;
    const int per_node = 2 * PATCHES_PER_CELL, top = self->cells / 2;
    for (int n = 0; n < partition->count; n++) {
        const struct piece *piece = &partition->pieces[n];
        const double hidden = piece_hidden(piece);
        const int first = (int)(piece->from / per_node + 0.5),
                  last = (int)(piece->to / per_node + 0.5);
        for (int i = first; i <= last && hidden > 0 && isfinite(hidden); i++)
            doubt[i] += hidden / ((last + 1 - first) * per_node) * (i == 0 || i == top ? 2 : 1) *
                        weight_at(self, 2 * i);
    }
}

static void zoom_in(struct subgrid *self)
{
    const int cells = self->fine->mesh.cells, patches = self->cells * PATCHES_PER_CELL;
    struct zoom *zoom = &self->zoom;
    if (self->knots.count < 0)
        zoom_by_probe(zoom, &self->probe, patches, share_of_spatial / cells / cells);
    else
        zoom_by_knots(zoom, self->knots.x, self->knots.count, self->piece->from,
                      self->piece->h / PATCHES_PER_CELL, patches);
    for (int i = 0; i < zoom->count; i++)
        zoom->x[i] = x_at(self, zoom->place[i]);
}

static void conclude(struct subgrid *self, const struct blind_spot *out)
{
    double *nodal = self->nodal;
    const int cells = self->cells, first = self->piece->first;
    /* A formula may be undefined or unbounded at an end whose value the boundary gives. */
    for (int node = 0, next = 1; node <= cells; node += cells, next = cells - 1)
        if (!isfinite(nodal[node]) ||
            (self->fine->volumes && system_is_given(self->fine, self->field, first + node) &&
             fabs(nodal[node]) > 1e3 * doubles_norm(nodal + 1, cells - 1)))
            nodal[node] = nodal[next];
    add_unseen(self, out);
    zoom_correct(&self->zoom, self->samples);
    add_defect(self, out->defect + first / 2);
    add_doubt(self, out->doubt + first / 2);
}

void subgrid_start(struct subgrid *subgrid, const struct initial *initial,
                   const struct blind_spot *out)
{
    const int cells = subgrid->cells, field = subgrid->field;
    struct zoom *zoom = &subgrid->zoom;
    zoom_in(subgrid);
    initial_evaluate(initial, field, subgrid->node_x, cells + 1, subgrid->nodal);
    initial_evaluate(initial, field, subgrid->x, cells * PER_CELL, subgrid->samples);
    initial_evaluate(initial, field, zoom->x, zoom->count, zoom->value);
    conclude(subgrid, out);
}

/* At a piece's ends, slopes, terms and rates are the piece's own, and not those of the joint. */
static void take_symbol(const struct subgrid *self, int symbol, const double *rates,
                        double *restrict out)
{
    const struct system *fine = self->fine;
    const int cells = self->cells, first = self->piece->first;
    if (SYMBOL_BIT(symbol) & SYMBOL_SLOPES) {
        const double *u = fine->state.array[symbol_value(symbol_field(symbol))] + first,
                     scale = 0.5 / self->piece->h;
        for (int i = 1; i < cells; i++)
            out[i] = (u[i + 1] - u[i - 1]) * scale;
        out[0] = (4 * u[1] - 3 * u[0] - u[2]) * scale;
        out[cells] = (3 * u[cells] - 4 * u[cells - 1] + u[cells - 2]) * scale;
        return;
    }
    doubles_copy(out,
                 (symbol == SYMBOL_RATE ? rates + system_offset(fine, self->field)
                                        : fine->state.array[symbol]) +
                     first,
                 cells + 1);
    if (symbol < SYMBOL_TERM)
        return;
    out[0] = 2 * out[1] - out[2];
    out[cells] = 2 * out[cells - 1] - out[cells - 2];
}

static void sample(struct subgrid *self, int machine, double *const *symbols, int count,
                   double *out)
{
    for (int n = 0; n < self->symbol_count; n++)
        self->input.array[self->symbols[n]] = symbols[n];
    machine_run(self->machines[machine], &self->input, count, out);
}

void subgrid_source(struct subgrid *subgrid, const double *rates, const struct blind_spot *out)
{
    const int cells = subgrid->cells;
    const double time = subgrid->input.scalar[SYMBOL_T] = subgrid->fine->state.scalar[SYMBOL_T];
    struct zoom *zoom = &subgrid->zoom;
    subgrid->variables[SYMBOL_T] = enclosure_at(time);
    for (int n = 0; n < subgrid->symbol_count; n++)
        take_symbol(subgrid, subgrid->symbols[n], rates, subgrid->at_nodes[n]);
    /* A formula that is smooth between coarse nodes is what extrapolation assumes. */
    if (!subgrid->always_sampled &&
        enclose_sampled(subgrid, 0, cells * PATCHES_PER_CELL, 4 * PATCHES_PER_CELL).rough == 0)
        return;
    zoom_in(subgrid);
    subgrid->input.array[SYMBOL_X] = zoom->x;
    for (int n = 0; n < subgrid->symbol_count; n++) {
        spread(subgrid, subgrid->at_nodes[n], subgrid->between[n]);
        for (int i = 0; i < zoom->count; i++)
            zoom->columns[n][i] = cubic_at(subgrid, subgrid->at_nodes[n], zoom->place[i]);
    }
    sample(subgrid, AT_NODES, subgrid->at_nodes, cells + 1, subgrid->nodal);
    sample(subgrid, FACTOR, subgrid->at_nodes, cells + 1, subgrid->scale);
    sample(subgrid, BETWEEN, subgrid->between, cells * PER_CELL, subgrid->samples);
    sample(subgrid, ZOOMED, zoom->columns, zoom->count, zoom->value);
    conclude(subgrid, out);
}
