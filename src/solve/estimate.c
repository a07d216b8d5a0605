#include "solve/estimate.h"

#include "solve/interpolate.h"

#include <float.h>
#include <math.h>

/* Safety factors. The first two go by the scheme's order. */
static const double space_factor[] = {0, 3, 1.5};
static const double check_factor[] = {0, 2, 1.3};
static const double time_factor = 3;
static const double unseen_factor = 1.5;
static const double sampling_factor = 0.5;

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
    return space_factor[order] * largest + sampling_factor * fabs(blind);
}

/* The paper's running sum of local errors knows neither growth nor decay: it falls short where
 * errors are amplified, and near a boundary it can be a hundred times too large. It is kept for
 * the paper's own estimator; otherwise the local errors are carried like the spatial ones. */
static double time_part(const struct transport *transport, const struct time_stepper *fine)
{
    const struct system *system = fine->system;
    const double summed =
        system->model->estimator == ESTIMATOR_HEURISTIC ? system_norm(system, fine->error) : 0;
    const double rounding = system_norm(transport->coarse, transport->now[CARRIED_ROUNDING]) +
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

static void fill_along(const struct transport *transport, const struct time_stepper *fine,
                       const double *coarse, double raise, double *along)
{
    const struct system *system = fine->system;
    const double everywhere = time_part(transport, fine) + unseen_factor * transport->unseen;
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

struct estimate estimate_now(const struct transport *transport, const struct time_stepper *fine,
                             const double *coarse, double *along)
{
    const struct system *system = fine->system;
    struct estimate estimate = {.rough = interpolate_roughness(fine->u, system->stencil.cells,
                                                               system->stencil.flux, along) +
                                         unseen_factor * transport->unseen};
    for (int i = transport->coarse->first; i <= transport->coarse->last; i++)
        estimate.space = real_max(estimate.space, space_at(transport, fine->u, coarse, i));
    estimate.time = time_part(transport, fine);
    const double raise = coarse ? saturation(fine, estimate.space) : 1;
    estimate.space *= raise;
    for (int i = 0; i < CARRIED_COUNT; i++)
        if (isnan(system_norm(transport->coarse, transport->now[i])))
            estimate.space = INFINITY;
    if (along)
        fill_along(transport, fine, coarse, raise, along);
    return estimate;
}
