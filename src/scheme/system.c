#include "scheme/system.h"

#include "base/memory.h"
#include "scheme/three_point.h"
#include "scheme/volumes.h"

#include <math.h>

int scheme_order(const struct model *model)
{
    const struct semilinear *form = &model->semilinear;
    if (!form->applies || model->scheme == SCHEME_CENTRAL)
        return 2;
    if (model->scheme == SCHEME_QUASILINEAR)
        return form->jumps ? 1 : 2;
    return expr_uses(&model->equation.pool, form->reaction, SYMBOL_UX) ? 1 : 2;
}

/* Past a field's nodes there is room for the far side of each break, and for vector loops. */
static struct shape shape_of(const struct equation *equation, const struct mesh *mesh)
{
    struct shape shape = {.fields = equation->field_count,
                          .cells = mesh->cells,
                          .stride = (mesh->cells + mesh->piece_count + VECTOR_SLACK) / 8 * 8,
                          .periodic = equation->periodic};
    for (int k = 0; k < shape.fields; k++) {
        const struct end *ends = equation->fields[k].ends;
        shape.first[k] = ends[SIDE_LEFT].kind == END_VALUE;
        shape.last[k] = mesh->cells - (ends[SIDE_RIGHT].kind == END_VALUE || shape.periodic);
    }
    return shape;
}

void system_init(struct system *system, const struct model *model, const struct cuts *cuts,
                 double scale, struct solver_paths paths)
{
    const bool plain = model->semilinear.applies && cuts->count == 1 && !paths.volumes;
    *system = (struct system){.model = model,
                              .kernel = ISA_SELECT(paths.isa, kernel),
                              .form = plain ? &three_point_form : &volumes_form,
                              .order = plain ? scheme_order(model) : 2};
    mesh_init(&system->mesh, cuts, scale);
    system->shape = shape_of(&model->equation, &system->mesh);
    system->length = system->shape.fields * system->shape.stride;
    double **const slots[] = {&system->own_slope, &system->diffusivity, &system->coupling,
                              &system->f};
    system->block = vector_block(system->length, slots, COUNT_OF(slots));
    for (int k = 0; k < system->shape.fields; k++) {
        const struct derived_field *field = &model->derived.fields[k];
        system->watched[k].source = field->source;
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            system->watched[k].end_slope[side] =
                model->equation.fields[k].ends[side].kind == END_RELATION ? field->end_gives[side]
                                                                          : EXPR_NONE;
    }
    system->form->create(system, paths.isa, paths.fuse);
    system->crossings = crossings_new(system);
}

void system_free(struct system *system)
{
    if (!system->form)
        return;
    system->form->destroy(system);
    crossings_free(system->crossings);
    mesh_free(&system->mesh);
    vector_free(system->block);
}

void system_bind(struct system *system, const struct theta *theta, const struct cuts *cuts)
{
    mesh_place(&system->mesh, cuts);
    doubles_fill(system->heights, 0, LIMIT_FIELDS);
    system->form->bind(system, theta);
    if (system->crossings)
        crossings_bind(system->crossings, theta);
}

void system_start(struct system *system, const struct initial *initial, double *u)
{
    const int nodes = system->mesh.cells + 1;
    const double *x = system->volumes ? system->volumes->site_x : system->mesh.x;
    for (int k = 0; k < system->shape.fields; k++) {
        double *own = u + system_offset(system, k);
        initial_evaluate(initial, k, x, nodes, own);
        if (system->mesh.piece_count > 1)
            initial_evaluate(initial, k, x + nodes, system->mesh.piece_count - 1, own + nodes);
    }
    if (system->volumes)
        volumes_join(system, u);
    for (int k = 0; k < system->shape.fields; k++)
        doubles_fill(u + system_offset(system, k) + nodes, 0, system->shape.stride - nodes);
}

double system_norm(const struct system *system, int field, const double *state)
{
    const int first = system->shape.first[field];
    return system->kernel->norm(state + system_offset(system, field) + first,
                                system->shape.last[field] + 1 - first);
}

bool system_note_heights(struct system *system, const double *state)
{
    bool finite = true;
    for (int k = 0; k < system->shape.fields; k++) {
        const double height = system_norm(system, k, state);
        system->heights[k] = real_max(system->heights[k], height);
        finite &= height < HUGE_VALUE;
    }
    return finite;
}

/* A Robin end adds a mode at D g², or at 2 D g / h once the mesh misses its layer. Drift towards
 * the end takes back g v of a gain: all of it, at a closed wall. Drift away from it adds as much to
 * a loss. */
void system_rate_end(struct rates *rates, double inward_gain, double diffusivity, double towards,
                     double h)
{
    const double rate = diffusivity * fabs(inward_gain) * fmin(fabs(inward_gain), 2 / h);
    rates->end_gains |= inward_gain > 0;
    if (inward_gain > 0)
        rates->growth += real_clamp(rate - inward_gain * towards, 0, rate);
    else
        rates->decay = real_max(rates->decay, rate + real_max(0, inward_gain * towards));
}
