#include "estimate/estimate.h"

#include "scheme/interpolate.h"

#include <float.h>
#include <math.h>

/* Safety factors. The first two go by the scheme's order. */
static const double space_factor[] = {0, 3, 1.5};
static const double check_factor[] = {0, 2, 1.3};
static const double time_factor = 3;
static const double unseen_factor = 1.5;
static const double sampling_factor = 0.5;

/* A flux end errs at first order until diffusion has shared that error out. What the two meshes
 * differ by there, beyond the trend of the neighbours, is then the error itself and not thrice it.
 */
static double end_excess(const struct transport *transport, const double *u, const double *coarse,
                         int i)
{
    const int cells = transport->coarse->stencil.cells;
    if ((i > 0 && i < cells) || 2 * cells < ALWAYS_CHECKED_BELOW) /* no trend shows there */
        return 0;
    double gap[4];
    for (int n = 0; n < COUNT_OF(gap); n++) {
        const int node = i == 0 ? n : i - n;
        gap[n] = coarse[node] - u[2 * node];
    }
    const double bend = fabs(gap[0] - 2 * gap[1] + gap[2]);
    const double smooth_bend = 2 * fabs(gap[1] - 2 * gap[2] + gap[3]);
    return scheme_order(transport->fine->model) == 2 ? 2 * real_max(0, bend - smooth_bend) / 3 : 0;
}

static double space_at(const struct transport *transport, const double *u, const double *coarse,
                       int i)
{
    const int order = scheme_order(transport->fine->model);
    const double carried = fabs(transport->now[CARRIED_SPACE][i]);
    const double blind = transport->now[CARRIED_SAMPLING][i];
    if (!coarse)
        return carried + space_factor[order] * fabs(blind);
    const double richardson = (coarse[i] - u[2 * i]) / ((1 << order) - 1);
    const double largest = real_max(carried, real_max(fabs(richardson), fabs(richardson + blind)));
    return space_factor[order] * (largest + end_excess(transport, u, coarse, i)) +
           sampling_factor * fabs(blind);
}

/* The paper's running sum of local errors knows neither growth nor decay: it falls short where
 * errors are amplified, and near a boundary it can be a hundred times too large. It is kept for
 * the paper's own estimator; otherwise the local errors are carried like the spatial ones. */
static double time_part(const struct transport *transport, const struct time_stepper *fine)
{
    const struct system *system = fine->system;
    const double summed =
        system->model->estimator == ESTIMATOR_HEURISTIC ? system_norm(system, fine->error) : 0;
    const double rounding = system_norm(transport->coarse, transport->now[CARRIED_BOUNDS]) +
                            4 * DBL_EPSILON * system_norm(system, fine->u) + transport->clock_error;
    return real_max(time_factor * transport->recent_time, summed) + fine->slack + 2 * rounding;
}

/* Extrapolation assumes an error that is small beside the solution's own variation. Where it is
 * not, both meshes may be wrong alike, so the estimate is raised. */
static double saturation(const struct time_stepper *fine, double space)
{
    const struct range range =
        fine->system->kernel->range(fine->u, fine->system->stencil.cells + 1);
    return space > 0
               ? 1 + real_min(3, 10 * space /
                                     real_max(range.high - range.low, 0.1 * fine->system->height))
               : 1;
}

/* Where a mode grows at the wrong rate, the linearised error e stands for u (exp(e / u) - 1). */
static double drift(const struct transport *transport)
{
    const struct range visited = transport->growth.visited;
    const double share = system_norm(transport->coarse, transport->now[CARRIED_SPACE]) /
                         (visited.high - visited.low + 1e-6 * transport->fine->height);
    return share > 0 ? expm1(share) / share : 1;
}

static void fill_along(const struct transport *transport, const struct time_stepper *fine,
                       const double *coarse, double raise, double lingering, double *along)
{
    const struct system *system = fine->system;
    const double everywhere =
        time_part(transport, fine) + unseen_factor * transport->unseen + lingering;
    for (int node = system->first; node <= system->last; node++) {
        double space = 0;
        for (int i = node / 2; i <= (node + 1) / 2; i++)
            if (i >= transport->coarse->first && i <= transport->coarse->last)
                space += space_at(transport, fine->u, coarse, i) / (1 + node % 2);
        along[node] += raise * space + everywhere;
    }
}

void estimate_check(struct estimate *estimate, const struct time_stepper *fine, const double *finer,
                    double *along)
{
    const struct system *system = fine->system;
    const int order = scheme_order(system->model);
    const double factor = check_factor[order] * (1 << order) / ((1 << order) - 1);
    for (int node = system->first; node <= system->last; node++) {
        const double error = factor * fabs(fine->u[node] - finer[2 * node]);
        estimate->space = real_max(estimate->space, error);
        if (along)
            along[node] = real_max(along[node], error);
    }
}

/* What may be left of the largest error so far, beyond what the transport equation shows. */
static double history(const struct transport *transport, const double *u, const double *coarse,
                      struct estimate *estimate)
{
    const struct system *system = transport->coarse;
    const int order = scheme_order(system->model);
    double two_meshes = 0;
    for (int i = system->first; i <= system->last; i++)
        two_meshes = real_max(two_meshes, fabs(coarse[i] - u[2 * i]) / ((1 << order) - 1));
    const double size = real_max(transport_size(transport), two_meshes);
    const double floor = growth_floor(&transport->growth, size, two_meshes, &estimate->place.t);
    if (mode_is_lost(&transport->mode))
        estimate->place.t = transport->mode.since;
    if (isinf(floor) || mode_is_lost(&transport->mode))
        estimate->doubt = DOUBT_ASTRAY;
    else if (margin_breached(&transport->margin, &estimate->place))
        estimate->doubt = DOUBT_THRESHOLD;
    return space_factor[order] * real_max(transport->mode.lingering, floor - size);
}

/* Names the cause where the estimate is mostly a guard against what the mesh does not resolve. */
static void blame_roughness(const struct transport *transport, struct roughness layer,
                            struct estimate *estimate)
{
    const struct system *fine = transport->fine;
    const double blind = system_norm(transport->coarse, transport->now[CARRIED_SAMPLING]);
    const double hidden = real_max(unseen_factor * transport->unseen, 10 * blind);
    const struct range visited = transport->growth.visited;
    const double carried = system_norm(transport->coarse, transport->now[CARRIED_SPACE]);
    if (hidden > real_max(layer.height, 10 * carried) &&
        estimate->space + estimate->rough >
            0.1 * (visited.high - visited.low) + 1e-6 * fine->height) {
        estimate->doubt = DOUBT_UNSEEN;
        estimate->place =
            (struct failure){NAN, transport->worst_wave.x, NAN, transport->wave_source};
    } else if (isinf(estimate->space) ||
               (estimate->rough > estimate->space && estimate->rough > 1e-6 * fine->height)) {
        estimate->doubt = DOUBT_ROUGH;
        estimate->place = (struct failure){NAN, fine->x[layer.node], NAN, EXPR_NONE};
    }
}

struct estimate estimate_now(const struct transport *transport, const struct time_stepper *fine,
                             const double *coarse, double *along)
{
    const struct system *system = fine->system;
    const struct roughness layer =
        interpolate_roughness(fine->u, system->stencil.cells, system->stencil.flux, along);
    struct estimate estimate = {.rough = layer.height + unseen_factor * transport->unseen,
                                .time = time_part(transport, fine)};
    for (int i = transport->coarse->first; i <= transport->coarse->last; i++)
        estimate.space = real_max(estimate.space, space_at(transport, fine->u, coarse, i));
    const double raise = coarse ? saturation(fine, estimate.space) * drift(transport) : 1;
    estimate.space *= raise;
    for (int i = 0; i < CARRIED_COUNT; i++)
        if (isnan(system_norm(transport->coarse, transport->now[i])))
            estimate.space = INFINITY;
    blame_roughness(transport, layer, &estimate);
    const double lingering = coarse ? history(transport, fine->u, coarse, &estimate) : 0;
    estimate.space += lingering;
    if (along)
        fill_along(transport, fine, coarse, raise, lingering, along);
    return estimate;
}
