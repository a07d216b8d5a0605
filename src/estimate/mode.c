#include "estimate/mode.h"

#include "base/memory.h"

#include <math.h>

enum { UPDATES = 6 }; /* over a solve; the rates change no faster than the solution does */

/* Below this exponent the linearised error is short by a twentieth, well within its safety. */
static const double harmless = 0.1;
static const double safety_factor = 1.5;

/* The three entries of a row of the Jacobian on a mesh `parts` times finer than the system's. */
struct entries {
    double lower, diagonal, upper;
};

static struct entries row_at(const struct system *system, int parts, int node)
{
    const int cell = int_min(node / parts, system->stencil.cells - 1);
    const int from = int_max(cell, system->first), to = int_min(cell + 1, system->last);
    const double share = (double)node / parts - cell, h = system->stencil.h / parts;
    const double coupling = system->diffusion / (h * h);
    const double drift =
        ((1 - share) * system->f_by_ux[from] + share * system->f_by_ux[to]) / (2 * h);
    const double behind = system->model->scheme == SCHEME_BACKWARD ? drift : 0;
    struct entries row = {coupling - drift - behind,
                          (1 - share) * system->f_by_u[from] + share * system->f_by_u[to] +
                              2 * (behind - coupling),
                          coupling + drift - behind};
    if (node == 0)
        return (struct entries){0, row.diagonal - row.lower * 2 * h * system->end_gain[SIDE_LEFT],
                                row.upper + row.lower};
    if (node == parts * system->stencil.cells)
        return (struct entries){row.lower + row.upper,
                                row.diagonal + row.upper * 2 * h * system->end_gain[SIDE_RIGHT], 0};
    return row;
}

/* Sturm's test: with positive couplings, every rate is below `rate` if all pivots are positive. */
static bool is_above_all(const double *diagonal, const double *product, int count, double rate)
{
    double pivot = 1;
    for (int i = 0; i < count && pivot > 0; i++)
        pivot = rate - diagonal[i] - product[i] / pivot;
    return pivot > 0;
}

static double top_rate(const struct system *system, int parts, double precision)
{
    const int cells = parts * system->stencil.cells;
    const int first = system->first, count = cells - !system->stencil.flux[SIDE_RIGHT] + 1 - first;
    double *diagonal = NEW(double, 2 * count), *product = diagonal + count;
    double low = -INFINITY, high = -INFINITY, upper = 0;
    for (int i = 0; i < count; i++) {
        const struct entries row = row_at(system, parts, first + i);
        diagonal[i] = row.diagonal;
        product[i] = real_max(0, row.lower * upper);
        upper = row.upper;
        low = real_max(low, row.diagonal);
        high = real_max(high, row.diagonal + fabs(row.lower) + fabs(row.upper));
    }
    for (int turn = 0; turn < 64 && high - low > real_max(precision, 1e-4 * fabs(high)); turn++)
        *(is_above_all(diagonal, product, count, (low + high) / 2) ? &high : &low) =
            (low + high) / 2;
    free(diagonal);
    return high;
}

/* Three-point differences understate curvature, so by diffusion and reaction alone the mesh only
 * errs towards a slower decay. Otherwise the rate errs by about h² R² / (12 D) for terms of size R,
 * or by h R v / (2 D) at first order. */
static bool may_matter(const struct system *coarse, const struct mode_look *look)
{
    const struct rates rates = look->rates;
    const bool gains = coarse->end_gain[SIDE_LEFT] < 0 || coarse->end_gain[SIDE_RIGHT] > 0;
    if (!gains && !(rates.speed > 0 && rates.growth > 0))
        return false;
    const double h = coarse->stencil.h / 2, drift = rates.speed * rates.speed / coarse->diffusion;
    const double size = rates.growth + (gains ? drift : drift / 4);
    const double error = scheme_order(coarse->model) == 1 ? h * size * rates.speed / 2 : 0;
    return (error + h * h * size * size / 12) / coarse->diffusion * look->end > harmless;
}

static void update(struct mode *mode, const struct system *coarse, const struct mode_look *look)
{
    mode->next = look->time + look->end / UPDATES;
    mode->excess = 0;
    if (!may_matter(coarse, look))
        return;
    const double precision = 0.05 * harmless / look->end, gain = 1 << scheme_order(coarse->model);
    mode->rate = top_rate(coarse, 2, precision);
    mode->excess = safety_factor * gain / (gain - 1) *
                   real_max(0, top_rate(coarse, 4, precision) - mode->rate - 2 * precision);
}

void mode_note(struct mode *mode, const struct system *coarse, const struct mode_look *look)
{
    if (look->time >= mode->next || look->restarted)
        update(mode, coarse, look);
    if (mode->excess == 0 && mode->lingering == 0) {
        mode->held = look->size;
        return;
    }
    /* Growth is the transport equation's to follow: a rate frozen in time would overstate it. */
    const double decay = real_min(0, mode->rate) * look->step, excess = mode->excess * look->step;
    const double fed = decay + excess != 0 ? expm1(decay + excess) / (decay + excess) : 1;
    mode->held = real_max(mode->held * exp(decay), look->size);
    mode->lingering = mode->lingering * exp(decay + excess) + fed * excess * mode->held;
    if (!mode_is_lost(mode) && 2 * excess > -decay && decay < 0) {
        mode->astray += excess;
        mode->since = look->time;
    }
}
