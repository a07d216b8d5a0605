#include "estimate/estimate.h"

#include "scheme/interpolate.h"

#include <float.h>
#include <math.h>

/* Safety factors. The first three go by the scheme's order. Under the sharp rule, a third mesh
 * measures what the others only allow for, and that residual has a factor of its own. */
static const double space_factor[] = {0, 3, 1.5};
static const double sharp_factor[] = {0, 1.5, 1.15};
static const double check_factor[] = {0, 2, 1.3};
static const double residual_factor = 3;
/* Beside a third mesh the transport equation takes few steps, and is good to about a fifth. */
static const double guard_share = 0.8;
static const double time_factor = 3;
static const double unseen_factor = 1.5;
static const double sampling_factor = 0.5;
static const double barrier_factor = 2;

/* How many nodes away a large value counts too: of the coarse mesh for the residual, which reaches
 * the third mesh's neighbours, and of the fine one for what spoils an interpolation. */
enum { RESIDUAL_REACH = 2, ROUGH_REACH = 3 };

/* One field's parts of the states. */
struct view {
    struct transport *transport;
    const struct ledger *ledger;
    const struct system *fine, *coarse;
    int field, offset; /* in the coarse states */
    const double *u, *u_coarse;
};

bool estimate_wants_third(const struct system *fine)
{
    return fine->model->estimator == ESTIMATOR_TRANSPORT &&
           fine->mesh.cells >= ALWAYS_CHECKED_BELOW &&
           (fine->model->rule == RULE_SHARP || !fine->model->semilinear.applies ||
            fine->model->measured & SYMBOL_SLOPES || fine->mesh.piece_count > 1);
}

static double norm_of(const struct view *view, enum carried which)
{
    return system_norm(view->coarse, view->field, view->transport->now[which]);
}

static double variation(const struct view *view)
{
    return view->ledger->growth.visited.high - view->ledger->growth.visited.low;
}

static double gap_at(const struct view *view, int i)
{
    return view->u_coarse[i] - view->u[2 * i];
}

/* A flux end errs at first order until diffusion has shared that error out. What the two meshes
 * differ by there, beyond the neighbours' trend, is then the error itself and not thrice it. */
static double end_excess(const struct view *view, int i)
{
    const int cells = view->coarse->mesh.cells, inward = i == 0 ? 1 : -1;
    if ((i > 0 && i < cells) || 2 * cells < ALWAYS_CHECKED_BELOW || view->fine->order == 1 ||
        view->fine->shape.periodic)
        return 0;
    double gap[4];
    for (int n = 0; n < COUNT_OF(gap); n++)
        gap[n] = gap_at(view, i + n * inward);
    const double bend = fabs(gap[0] - 2 * gap[1] + gap[2]);
    const double smooth_bend = 2 * fabs(gap[1] - 2 * gap[2] + gap[3]);
    return 2 * real_max(0, bend - smooth_bend) / 3;
}

/* At each coarse node. */
static void find_space(const struct view *view, double factor, double carried_share, double *out)
{
    const struct system *coarse = view->coarse;
    const int cells = coarse->mesh.cells;
    const double share = 1.0 / ((1 << coarse->order) - 1);
    const double *carried = view->transport->now[CARRIED_SPACE] + view->offset;
    const double *blind = view->transport->now[CARRIED_SAMPLING] + view->offset;
    out[0] = out[cells] = 0;
    for (int i = coarse->shape.first[view->field]; i <= coarse->shape.last[view->field]; i++) {
        if (!view->u_coarse) {
            out[i] = fabs(carried[i]) + factor * fabs(blind[i]);
            continue;
        }
        const double richardson = share * gap_at(view, i);
        const double largest = real_max(carried_share * fabs(carried[i]),
                                        real_max(fabs(richardson), fabs(richardson + blind[i])));
        out[i] = factor * (largest + end_excess(view, i)) + sampling_factor * fabs(blind[i]);
    }
    if (coarse->shape.periodic)
        out[cells] = out[0];
}

static double largest_near(const double *values, int last, int at, int reach)
{
    double largest = 0;
    for (int i = int_max(0, at - reach); i <= int_min(last, at + reach); i++)
        largest = real_max(largest, values[i]);
    return largest;
}

/* With d1 between h and 2h, and d2 between 2h and 4h, the residual |d2 - 4 d1| / 4 is the part that
 * is not of second order. One mesh can be right by luck, so a node takes its neighbours' too. */
static void add_residual(const struct view *view, const struct time_stepper *third, double *space)
{
    const struct mesh *mesh = &view->coarse->mesh, *wide = &third->system->mesh;
    const double *u_third = third->u + system_offset(third->system, view->field);
    const double gain = 1 << view->fine->order;
    const double ratio =
        (pow(2.0 * mesh->cells / wide->cells, view->fine->order) - gain) / (gain - 1);
    const bool nested = 2 * wide->cells == mesh->cells;
    double *residual = view->transport->scratch[0];
    for (int i = 0; i <= mesh->cells; i++) {
        /* Between the third mesh's own nodes, its interpolation would pass for a residual. */
        const double far =
            !nested ? mesh_interpolate(wide, u_third, mesh->x[i]).value : u_third[i / 2];
        const double left = fabs(far - view->u_coarse[i] - ratio * gap_at(view, i)) / gain;
        residual[i] = nested && i % 2 ? 0 : isnan(left) ? INFINITY : left;
    }
    for (int i = 0; i <= mesh->cells; i++)
        space[i] += residual_factor * largest_near(residual, mesh->cells, i, RESIDUAL_REACH);
}

/* The paper's running sum of local errors knows neither growth nor decay: it falls short where
 * errors are amplified, and near a boundary it can be a hundred times too large. It is kept for
 * the paper's own estimator; otherwise the local errors are carried like the spatial ones. */
static double time_part(const struct view *view, const struct time_stepper *fine)
{
    const double summed = view->fine->model->estimator == ESTIMATOR_HEURISTIC
                              ? system_norm(view->fine, view->field, fine->error)
                              : 0;
    const double rounding = norm_of(view, CARRIED_BOUNDS) +
                            4 * DBL_EPSILON * system_norm(view->fine, view->field, fine->u) +
                            view->ledger->clock_error;
    return real_max(time_factor * view->ledger->recent_time, summed) + fine->slack[view->field] +
           2 * rounding;
}

/* Extrapolation assumes an error that is small beside the solution's own variation. Where it is
 * not, both meshes may be wrong alike, so the estimate is raised. */
static double saturation(const struct view *view, double space)
{
    const struct range range = view->fine->kernel->range(view->u, view->fine->mesh.cells + 1);
    const double scale = real_max(range.high - range.low,
                                  0.1 * variation(view) + 1e-6 * view->fine->heights[view->field]);
    return space > 0 ? 1 + real_min(3, 10 * space / scale) : 1;
}

/* Where a mode grows at the wrong rate, the linearised error e stands for u (exp(e / u) - 1). */
static double drift(const struct view *view)
{
    const double share =
        norm_of(view, CARRIED_SPACE) / (variation(view) + 1e-6 * view->fine->heights[view->field]);
    return share > 0 ? expm1(share) / share : 1;
}

/* What may be left of the largest error so far, beyond what the estimate already holds. */
static double history(const struct view *view, struct estimate *estimate)
{
    const struct ledger *ledger = view->ledger;
    const int order = view->fine->order;
    double two_meshes = 0;
    for (int i = 0; i <= view->coarse->mesh.cells; i++)
        two_meshes = real_max(two_meshes, fabs(gap_at(view, i)));
    two_meshes /= (1 << order) - 1;
    const double size = real_max(transport_size(view->transport, view->field), two_meshes);
    const double floor = growth_floor(&ledger->growth, size, two_meshes, &estimate->place.t);
    if (mode_is_lost(&ledger->mode))
        estimate->place.t = ledger->mode.since;
    if (isinf(floor) || mode_is_lost(&ledger->mode))
        estimate->doubt = DOUBT_ASTRAY;
    else if (margin_breached(&ledger->margin, &estimate->place))
        estimate->doubt = DOUBT_THRESHOLD;
    return real_max(space_factor[order] * ledger->mode.lingering,
                    space_factor[order] * floor -
                        real_max(space_factor[order] * size, estimate->space));
}

/* Piece by piece, with a ghost node where a relation gives the slope. The system has exposed u. */
static struct roughness find_layer(const struct view *view, double *along)
{
    const struct system *fine = view->fine;
    const struct end *ends = fine->model->equation.fields[view->field].ends;
    const double *slopes = fine->end_slopes[view->field];
    double *copy = view->transport->fine_scratch;
    struct roughness worst = {0, 0};
    double behind = 0, behind_along = 0;
    for (int p = 0; p < fine->mesh.piece_count; p++) {
        const struct mesh_piece *piece = &fine->mesh.pieces[p];
        const bool ghosts[] = {p == 0 && ends[SIDE_LEFT].kind == END_RELATION,
                               p + 1 == fine->mesh.piece_count &&
                                   ends[SIDE_RIGHT].kind == END_RELATION};
        doubles_copy(copy, view->u + piece->first, piece->cells + 1);
        copy[-1] = copy[1] - 2 * piece->h * slopes[SIDE_LEFT];
        copy[piece->cells + 1] = copy[piece->cells - 1] + 2 * piece->h * slopes[SIDE_RIGHT];
        struct roughness own =
            interpolate_roughness(copy, piece->cells, ghosts, along ? along + piece->first : NULL);
        /* A joint's value lies between its two sides, so what each hides may add up there. */
        const double at_end = own.node == piece->cells ? own.height : 0;
        own.height += own.node == 0 ? behind : 0;
        if (along)
            along[piece->first] += behind_along;
        behind = at_end;
        behind_along = along ? along[piece->first + piece->cells] : 0;
        if (own.height > worst.height)
            worst = (struct roughness){own.height, piece->first + own.node};
    }
    return worst;
}

/* Names the cause where the estimate is mostly a guard against what the mesh does not resolve. */
static void blame_roughness(const struct view *view, struct roughness layer, double unseen,
                            struct estimate *estimate)
{
    const struct ledger *ledger = view->ledger;
    const struct derived_field *derived = &view->fine->model->derived.fields[view->field];
    const double hidden = real_max(unseen, 10 * norm_of(view, CARRIED_SAMPLING));
    const double small = 1e-6 * view->fine->heights[view->field];
    estimate->place = (struct failure){NAN, NAN, NAN, EXPR_NONE, view->field};
    if (barrier_factor * ledger->hidden_step.height > real_max(estimate->space, small)) {
        estimate->doubt = DOUBT_BARRIER;
        estimate->place.x = ledger->hidden_step.x;
    } else if (hidden > real_max(layer.height, 10 * norm_of(view, CARRIED_SPACE)) &&
               estimate->space + estimate->rough > 0.1 * variation(view) + small) {
        estimate->doubt = DOUBT_UNSEEN;
        estimate->place.x = ledger->worst_wave.x;
        estimate->place.term = ledger->wave_of_source ? derived->source : EXPR_NONE;
    } else if (isinf(estimate->space) || estimate->rough > real_max(estimate->space, small)) {
        estimate->doubt = DOUBT_ROUGH;
        estimate->place.x = view->fine->mesh.x[layer.node];
    }
}

/* `along` holds the roughness so far. */
static void fill_along(const struct view *view, const double *space, double raise,
                       double everywhere, double *along)
{
    const int cells = view->fine->mesh.cells;
    const double *unseen = view->transport->unseen + view->offset;
    double *rough = view->transport->fine_scratch;
    const int reach = view->fine->model->rule == RULE_SHARP ? ROUGH_REACH : 0;
    doubles_copy(rough, along, cells + 1);
    for (int node = 0; node <= cells; node++) {
        along[node] = largest_near(rough, cells, node, reach) +
                      raise * (space[node / 2] + space[(node + 1) / 2]) / 2 +
                      unseen_factor * largest_near(unseen, cells / 2, node / 2, RESIDUAL_REACH);
        along[node] += system_is_given(view->fine, view->field, node) ? 0 : everywhere;
    }
}

struct estimate estimate_now(struct transport *transport, const struct meshes *meshes, int field,
                             double *along)
{
    const struct system *fine = transport->fine, *coarse = transport->coarse;
    const int offset = system_offset(coarse, field), nodes = coarse->mesh.cells + 1;
    const struct view view = {transport,
                              &transport->ledgers[field],
                              fine,
                              coarse,
                              field,
                              offset,
                              meshes->fine->u + system_offset(fine, field),
                              meshes->coarse ? meshes->coarse->u + offset : NULL};
    const bool three = meshes->third && meshes->coarse;
    const struct roughness layer = find_layer(&view, along);
    const double unseen = unseen_factor * coarse->kernel->norm(transport->unseen + offset, nodes);
    double *space = transport->scratch[1];
    const double *factors = three && fine->model->rule == RULE_SHARP ? sharp_factor : space_factor;
    find_space(&view, factors[fine->order], three ? guard_share : 1, space);
    if (three)
        add_residual(&view, meshes->third, space);
    struct estimate estimate = {.space = coarse->kernel->norm(space, nodes),
                                .rough = layer.height + unseen,
                                .time = time_part(&view, meshes->fine)};
    const double raise = meshes->coarse ? saturation(&view, estimate.space) * drift(&view) : 1;
    estimate.space *= raise;
    for (enum carried which = 0; which < CARRIED_COUNT; which++)
        if (isnan(norm_of(&view, which) + estimate.space + unseen))
            estimate.space = INFINITY;
    blame_roughness(&view, layer, unseen, &estimate);
    /* No step that a cell hides can be higher than all that the solution spans. */
    const double beyond =
        (meshes->coarse ? history(&view, &estimate) : 0) +
        barrier_factor * real_min(view.ledger->hidden_step.height, variation(&view));
    estimate.space += beyond;
    if (along)
        fill_along(&view, space, raise, isinf(estimate.space) ? INFINITY : estimate.time + beyond,
                   along);
    return estimate;
}

void estimate_check(struct estimate *estimate, const struct time_stepper *fine,
                    const struct time_stepper *finer, int field, double *along)
{
    const struct system *system = fine->system;
    const double *u = fine->u + system_offset(system, field),
                 *better = finer->u + system_offset(finer->system, field);
    const double gain = 1 << system->order,
                 factor = check_factor[system->order] * gain / (gain - 1);
    const struct range range = system->kernel->range(better, 2 * system->mesh.cells + 1);
    for (int node = 0; node <= system->mesh.cells; node++) {
        const double gap = factor * fabs(u[node] - better[2 * node]);
        /* Where the gap is like the solution itself, the finer mesh is far off too. */
        const double error = gap > 0 ? gap * (1 + real_min(1, gap / (range.high - range.low))) : 0;
        estimate->space = real_max(estimate->space, error);
        if (along)
            along[node] = real_max(along[node], error);
    }
}

/* Two meshes cannot tell where the error passes through zero, so a point then takes the largest
 * estimate nearby, and no less than a twentieth of the largest of all. */
double estimate_at(const struct system *fine, const double *along, double x, bool by_three_meshes)
{
    const int cells = fine->mesh.cells;
    const struct mesh_spot spot = mesh_find(&fine->mesh, x);
    const int cell = int_min((int)spot.position, spot.piece->cells - 1),
              node = spot.piece->first + cell;
    const double share = spot.position - cell;
    if (by_three_meshes)
        return (1 - share) * along[node] + share * along[node + 1];
    return real_max(largest_near(along, cells, node, 2 * RESIDUAL_REACH),
                    fine->kernel->norm(along, cells + 1) / 20);
}
