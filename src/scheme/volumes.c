#include "scheme/volumes.h"

#include "base/memory.h"
#include "expr/sharp.h"

#include <math.h>

static struct batch batch_new(const struct system *system, const expr_id *roots, int count,
                              const double *x, int length, enum isa isa)
{
    const struct machine_plan plan = {roots, count, SYMBOL_STATE, x, length};
    const struct batch batch = {machine_new_for_all(&system->model->equation.pool, &plan, isa),
                                NEW(double *, count), vector_new(count * system->shape.stride)};
    for (int i = 0; i < count; i++)
        batch.out[i] = batch.block + i * system->shape.stride;
    return batch;
}

static void batch_free(const struct batch *batch)
{
    machine_free(batch->machine);
    free(batch->out);
    vector_free(batch->block);
}

static symbol_set uses_of(const struct system *system, const expr_id *roots, int count)
{
    symbol_set uses = 0;
    for (int i = 0; i < count; i++)
        uses |= system->model->equation.pool.nodes[roots[i]].uses;
    return uses;
}

static void compile(struct system *system, enum isa isa)
{
    struct volumes *self = system->volumes;
    const struct derived *derived = &system->model->derived;
    const int fields = system->shape.fields, terms = system->model->equation.term_count;
    const int faces = system->mesh.cells + 2, sites = self->site_count;
    const int of_rates = derived->of_rates.count;
    expr_id *roots = NEW(expr_id, of_rates + derived->of_fluxes.count + SITE_EXTRAS * fields);
    self->fluxes = batch_new(system, derived->fluxes, terms, self->face_x, faces, isa);
    self->at_faces = uses_of(system, derived->fluxes, terms);
    for (int n = 0; n < derived->of_fluxes.count; n++)
        roots[n] = derived->of_fluxes.items[n].id;
    self->flux_partials =
        batch_new(system, roots, derived->of_fluxes.count, self->face_x, faces, isa);
    for (int k = 0; k < fields; k++)
        roots[k] = derived->fields[k].rate;
    self->rates = machine_new_for_all(
        &system->model->equation.pool,
        &(struct machine_plan){roots, fields, SYMBOL_STATE, self->site_x, sites}, isa);
    self->at_sites = uses_of(system, roots, fields);
    for (int k = 0; k < fields; k++)
        roots[k] = derived->fields[k].inertia;
    self->inertias = batch_new(system, roots, fields, self->site_x, sites, isa);
    for (int n = 0; n < of_rates; n++)
        roots[n] = derived->of_rates.items[n].id;
    for (int k = 0; k < fields; k++) {
        roots[of_rates + SITE_EXTRAS * k + SITE_DIFFUSIVITY] = derived->fields[k].diffusivity;
        roots[of_rates + SITE_EXTRAS * k + SITE_DRIFT] = derived->fields[k].drift;
    }
    self->at_sites |= uses_of(system, roots, of_rates + SITE_EXTRAS * fields);
    for (int k = 0; k < fields; k++)
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            if (system->watched[k].end_slope[side] != EXPR_NONE) /* for the guards */
                self->at_sites |= uses_of(system, &system->watched[k].end_slope[side], 1);
    self->site_partials =
        batch_new(system, roots, of_rates + SITE_EXTRAS * fields, self->site_x, sites, isa);
    free(roots);
}

static void list_joints(const struct system *system)
{
    struct volumes *self = system->volumes;
    const struct mesh *mesh = &system->mesh;
    self->site_count = mesh->cells + mesh->piece_count;
    self->joints = NEW(struct joint, mesh->piece_count);
    self->shares = memory_zeroed((size_t)mesh->piece_count, sizeof *self->shares);
    for (int p = 1; p < mesh->piece_count; p++) {
        const int node = mesh->pieces[p].first;
        self->joints[self->joint_count++] =
            (struct joint){.node = node, .sites = {node, mesh->cells + p}};
    }
    if (system->shape.periodic)
        self->joints[self->joint_count++] = (struct joint){.node = 0, .sites = {mesh->cells, 0}};
}

static void create(struct system *system, enum isa isa, bool fuse)
{
    (void)fuse;
    const struct equation *equation = &system->model->equation;
    const int stride = system->shape.stride;
    struct volumes *self = system->volumes = NEW(struct volumes, 1);
    double **const arrays[] = {&self->site_x,
                               &self->face_x,
                               &self->inverse_h,
                               &self->lean,
                               &self->width,
                               &self->weights[0].behind,
                               &self->weights[0].ahead,
                               &self->weights[1].behind,
                               &self->weights[1].ahead,
                               &self->by_left,
                               &self->by_right};
    double **const states[] = {&self->face_values, &self->face_slopes, &self->site_slopes};
    self->block = vector_block(stride, arrays, COUNT_OF(arrays));
    self->state_block = vector_block(system->length, states, COUNT_OF(states));
    self->terms = vector_new(equation->term_count * stride);
    list_joints(system);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        end_state_init(&self->ends[side], system->model, side, isa);
    compile(system, isa);
    for (int k = 0; k < equation->field_count; k++) {
        self->faces.array[symbol_value(k)] = self->face_values + k * stride;
        self->faces.array[symbol_slope(k)] = self->face_slopes + k * stride;
        system->state.array[symbol_slope(k)] = self->site_slopes + k * stride;
    }
    for (int j = 0; j < equation->term_count; j++)
        system->state.array[SYMBOL_TERM + j] = self->terms + j * stride;
    system->gentle = true;
    for (int j = 0; j < equation->term_count; j++)
        system->gentle &=
            !expr_may_be_sharp(&equation->pool, system->model->derived.fluxes[j], SYMBOL_STATE);
    for (int k = 0; k < equation->field_count; k++)
        system->gentle &= !expr_may_be_sharp(&equation->pool, system->model->derived.fields[k].rate,
                                             SYMBOL_STATE);
    /* With no coupling of its own, the kernel's stage only adds up the slopes that it is given. */
    system->stencil = (struct stencil){.form = FORM_GIVEN,
                                       .count = system->length - stride + system->mesh.cells + 1,
                                       .h = 1,
                                       .given = system->f};
}

static void destroy(struct system *system)
{
    struct volumes *self = system->volumes;
    const struct batch *const batches[] = {&self->fluxes, &self->inertias, &self->flux_partials,
                                           &self->site_partials};
    for (int i = 0; i < COUNT_OF(batches); i++)
        batch_free(batches[i]);
    end_state_free(&self->ends[SIDE_LEFT]);
    end_state_free(&self->ends[SIDE_RIGHT]);
    machine_free(self->rates);
    vector_free(self->block);
    vector_free(self->state_block);
    vector_free(self->terms);
    free(self->joints);
    free(self->shares);
    free(self);
}

static double area(enum geometry geometry, double x)
{
    return geometry == GEOMETRY_SLAB ? 1 : geometry == GEOMETRY_CYLINDER ? x : x * x;
}

/* Simpson's rule is exact here, and does not cancel as a difference of cubes would. */
static double volume(enum geometry geometry, double from, double width)
{
    return width / 6 *
           (area(geometry, from) + 4 * area(geometry, from + width / 2) +
            area(geometry, from + width));
}

static double cell_width(const struct system *system, int face)
{
    const int cells = system->mesh.cells;
    if (face == 0 || face == cells + 1)
        return system->shape.periodic ? cell_width(system, face ? 1 : cells) : 0;
    return 1 / system->volumes->inverse_h[face];
}

static void weigh(const struct system *system, enum geometry geometry, struct weights weights)
{
    const double *x = system->mesh.x;
    for (int i = 0; i <= system->mesh.cells; i++) {
        const double behind = cell_width(system, i) / 2, ahead = cell_width(system, i + 1) / 2;
        const double size = volume(geometry, x[i] - behind, behind + ahead);
        weights.behind[i] = area(geometry, x[i] - behind) / size;
        weights.ahead[i] = area(geometry, x[i] + ahead) / size;
    }
}

static void lay_out(const struct system *system)
{
    struct volumes *self = system->volumes;
    const struct mesh *mesh = &system->mesh;
    const enum geometry geometry = system->model->equation.geometry;
    for (int p = 0; p < mesh->piece_count; p++) {
        const struct mesh_piece *piece = &mesh->pieces[p];
        const int start = p ? mesh->cells + p : 0, last = piece->first + piece->cells;
        for (int i = piece->first + 1; i <= last; i++) {
            self->face_x[i] = (mesh->x[i - 1] + mesh->x[i]) / 2;
            self->inverse_h[i] = 1 / piece->h;
            self->site_x[i] = mesh->x[i];
            self->lean[i] = 0.5;
            self->width[i] = piece->h;
        }
        self->site_x[start] = mesh_inside(mesh, piece, SIDE_LEFT);
        self->site_x[last] = mesh_inside(mesh, piece, SIDE_RIGHT);
        self->width[start] = piece->h;
        /* An end takes the slope of its own face, and a joint that of the cell on this side. */
        self->lean[start] = p == 0 && !system->shape.periodic;
        self->lean[last] = p + 1 < mesh->piece_count || system->shape.periodic;
    }
    self->face_x[0] = mesh->x[0];
    self->face_x[mesh->cells + 1] = mesh->x[mesh->cells];
    weigh(system, GEOMETRY_SLAB, self->weights[0]);
    if (geometry != GEOMETRY_SLAB)
        weigh(system, geometry, self->weights[1]);
    for (struct joint *joint = self->joints; joint < self->joints + self->joint_count; joint++) {
        const double behind = cell_width(system, joint->node) / 2, x = mesh->x[joint->node];
        joint->volumes[SIDE_LEFT] = volume(geometry, x - behind, behind);
        joint->volumes[SIDE_RIGHT] = volume(geometry, x, cell_width(system, joint->node + 1) / 2);
    }
}

static void bind(struct system *system, const struct theta *theta)
{
    struct volumes *self = system->volumes;
    struct machine *const machines[] = {self->fluxes.machine, self->inertias.machine, self->rates,
                                        self->flux_partials.machine, self->site_partials.machine};
    if (system->mesh.piece_count > 1 || self->inverse_h[1] == 0) /* an even mesh never moves */
        lay_out(system);
    for (int i = 0; i < COUNT_OF(machines); i++)
        machine_bind(machines[i], theta->value);
    end_state_bind(&self->ends[SIDE_LEFT], theta);
    end_state_bind(&self->ends[SIDE_RIGHT], theta);
}

/* The site that is not the joint's node takes the node's value. */
static void copy_to_sites(const struct volumes *self, double *values)
{
    for (const struct joint *joint = self->joints; joint < self->joints + self->joint_count;
         joint++)
        values[joint->sites[joint->node ? SIDE_RIGHT : SIDE_LEFT]] = values[joint->node];
}

static void close_ends(struct system *system, double t, double *u)
{
    struct volumes *self = system->volumes;
    const int stride = system->shape.stride;
    end_state_give_values(&self->ends[SIDE_LEFT], system_time(system, t), u, stride);
    end_state_give_values(&self->ends[SIDE_RIGHT], system_time(system, t), u + system->mesh.cells,
                          stride);
    for (int k = 0; k < system->shape.fields; k++)
        copy_to_sites(self, u + k * stride);
}

struct near_end volumes_near(const struct system *system, enum side side)
{
    const struct mesh *mesh = &system->mesh;
    return (struct near_end){system->shape.stride, side == SIDE_LEFT ? 1 : -1,
                             mesh->pieces[side == SIDE_LEFT ? 0 : mesh->piece_count - 1].h};
}

static void fill_faces(struct system *system, int k, const double *u)
{
    const struct volumes *self = system->volumes;
    const int cells = system->mesh.cells, offset = system_offset(system, k);
    const double *inverse_h = self->inverse_h;
    double *restrict values = self->face_values + offset;
    double *restrict slopes = self->face_slopes + offset;
    for (int i = 1; i <= cells; i++)
        slopes[i] = (u[i] - u[i - 1]) * inverse_h[i];
    if (self->at_faces & SYMBOL_BIT(symbol_value(k)))
        for (int i = 1; i <= cells; i++)
            values[i] = (u[i] + u[i - 1]) / 2;
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const double *end = self->ends[side].input.scalar;
        const int face = side == SIDE_LEFT ? 0 : cells + 1;
        values[face] = end[symbol_value(k)];
        system->end_slopes[k][side] = slopes[face] = end[symbol_slope(k)];
    }
}

static void fill_site_slopes(const struct system *system, int k)
{
    const struct volumes *self = system->volumes;
    const double *lean = self->lean, *faces = self->face_slopes + system_offset(system, k);
    double *restrict slopes = self->site_slopes + system_offset(system, k);
    for (int i = 0; i <= system->mesh.cells; i++)
        slopes[i] = lean[i] * faces[i] + (1 - lean[i]) * faces[i + 1];
    for (const struct joint *joint = self->joints; joint < self->joints + self->joint_count;
         joint++)
        slopes[joint->sites[SIDE_RIGHT]] = faces[joint->node + 1];
}

static void fill_term(const struct system *system, int j)
{
    const struct volumes *self = system->volumes;
    const int cells = system->mesh.cells;
    const struct weights weights = self->weights[system->model->equation.terms[j].radial];
    double *flux = self->fluxes.out[j], *restrict term = self->terms + j * system->shape.stride;
    if (system->shape.periodic) {
        flux[0] = flux[cells];
        flux[cells + 1] = flux[1];
    }
    /* A flux may be undefined at a centre, which has no area. */
    if (weights.behind[0] == 0)
        flux[0] = 0;
    for (int i = 0; i <= cells; i++)
        term[i] = weights.ahead[i] * flux[i + 1] - weights.behind[i] * flux[i];
    copy_to_sites(self, term);
}

static void expose(struct system *system, double t, const double *u)
{
    struct volumes *self = system->volumes;
    const double time = system->state.scalar[SYMBOL_T] = self->faces.scalar[SYMBOL_T] =
        system_time(system, t);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT && !system->shape.periodic; side++)
        end_state_find_slopes(&self->ends[side], time, u + system_end_node(system, side),
                              volumes_near(system, side));
    for (int k = 0; k < system->shape.fields; k++) {
        const symbol_set own = SYMBOL_BIT(symbol_value(k)) | SYMBOL_BIT(symbol_slope(k));
        const bool sloped = (self->at_sites & SYMBOL_BIT(symbol_slope(k))) != 0;
        system->state.array[symbol_value(k)] = u + system_offset(system, k);
        if (sloped || self->at_faces & own)
            fill_faces(system, k, u + system_offset(system, k));
        if (sloped)
            fill_site_slopes(system, k);
    }
    machine_run_all(self->fluxes.machine, &self->faces, system->mesh.cells + 2, self->fluxes.out);
    for (int j = 0; j < system->model->equation.term_count; j++)
        fill_term(system, j);
}

void volumes_share_joints(struct system *system)
{
    struct volumes *self = system->volumes;
    if (self->joint_count > 0)
        machine_run_all(self->inertias.machine, &system->state, self->site_count,
                        self->inertias.out);
    for (int n = 0; n < self->joint_count; n++)
        for (int k = 0; k < system->shape.fields; k++) {
            const double *volumes = self->joints[n].volumes, *inertia = self->inertias.out[k];
            const double left = volumes[SIDE_LEFT] * inertia[self->joints[n].sites[SIDE_LEFT]];
            const double right = volumes[SIDE_RIGHT] * inertia[self->joints[n].sites[SIDE_RIGHT]];
            const double share = 1 / (1 + right / left);
            self->shares[n][k] =
                share >= 0 && share <= 1 ? share : volumes[0] / (volumes[0] + volumes[1]);
        }
}

void volumes_blend(const struct volumes *self, int field, double *values)
{
    for (int n = 0; n < self->joint_count; n++) {
        const struct joint *joint = &self->joints[n];
        const double right = values[joint->sites[SIDE_RIGHT]];
        values[joint->node] =
            right + self->shares[n][field] * (values[joint->sites[SIDE_LEFT]] - right);
    }
    copy_to_sites(self, values);
}

void volumes_join(struct system *system, double *u)
{
    expose(system, 0, u);
    volumes_share_joints(system);
    for (int k = 0; k < system->shape.fields; k++)
        volumes_blend(system->volumes, k, u + system_offset(system, k));
}

static void slope(struct system *system, double t, const double *u, double *out)
{
    struct volumes *self = system->volumes;
    const int cells = system->mesh.cells;
    double *rates[LIMIT_FIELDS];
    for (int k = 0; k < system->shape.fields; k++)
        rates[k] = out + system_offset(system, k);
    expose(system, t, u);
    machine_run_all(self->rates, &system->state, self->site_count, rates);
    volumes_share_joints(system);
    for (int k = 0; k < system->shape.fields; k++) {
        volumes_blend(self, k, rates[k]);
        if (system_is_given(system, k, 0))
            rates[k][0] = 0;
        if (system_is_given(system, k, cells))
            rates[k][cells] = 0;
        /* The kernel's loops run on through here, and a NaN would reach the next field. */
        doubles_fill(rates[k] + cells + 1, 0, system->shape.stride - cells - 1);
    }
}

static void react(struct system *system, double t, const double *u)
{
    slope(system, t, u, system->f);
}

const struct discretisation volumes_form = {
    create, destroy, bind, close_ends, expose, react, slope, volumes_linearise, volumes_jacobian};
