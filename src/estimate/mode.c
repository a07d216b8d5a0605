#include "estimate/mode.h"

#include "base/memory.h"

#include <math.h>

enum { UPDATES = 6 }; /* over a solve; the rates change no faster than the solution does */

/* Below this exponent the linearised error is short by a twentieth, well within its safety. */
static const double harmless = 0.1;
/* More than on the estimate: the mesh 2h may be too coarse to err by its full share. */
static const double safety_factor = 2;
/* In a closed box, from a Péclet number of 1 the mesh 2h loses that mode faster than the next one
 * decays, so that its top rate tells nothing. */
static const double telling_peclet = 0.7;

/* One field's own part of a Jacobian. */
struct chain_of_nodes {
    const double *lower, *diagonal, *upper;
    int first, last;
};

/* Sturm's test: with positive couplings, every rate is below `rate` if all pivots are positive. */
static bool is_above_all(const struct chain_of_nodes *chain, double rate)
{
    double pivot = rate - chain->diagonal[chain->first];
    for (int i = chain->first + 1; i <= chain->last && pivot > 0; i++)
        pivot =
            rate - chain->diagonal[i] - real_max(0, chain->lower[i] * chain->upper[i - 1]) / pivot;
    return pivot > 0;
}

static double top_rate(const struct linear *matrix, int field, double precision)
{
    const struct chain_of_nodes chain = {linear_entries(matrix, field, field, BAND_LOWER),
                                         linear_entries(matrix, field, field, BAND_DIAGONAL),
                                         linear_entries(matrix, field, field, BAND_UPPER),
                                         matrix->shape->first[field], matrix->shape->last[field]};
    double low = -INFINITY, high = -INFINITY;
    for (int i = chain.first; i <= chain.last; i++) {
        low = real_max(low, chain.diagonal[i]);
        high = real_max(high, chain.diagonal[i] + fabs(chain.lower[i]) + fabs(chain.upper[i]));
    }
    for (int turn = 0; turn < 64 && high - low > real_max(precision, 1e-4 * fabs(high)); turn++) {
        const double middle = (low + high) / 2;
        if (is_above_all(&chain, middle))
            high = middle;
        else
            low = middle;
    }
    return high;
}

/* Three-point differences understate curvature, so by diffusion and reaction alone the mesh only
 * errs towards a slower decay. Otherwise the rate errs by about h² R² / (12 D) for terms of size R,
 * or by h R v / (2 D) at first order. */
static bool may_matter(const struct mode_look *look)
{
    const struct rates rates = look->rates;
    if (!rates.end_gains && !(rates.transit > 0 && rates.growth > 0))
        return false;
    const double coupling = 4 * (rates.peclet > 0 ? rates.transit / rates.peclet : rates.coupling);
    const double drift = rates.transit * rates.peclet;
    const double size = rates.growth + (rates.end_gains ? drift : drift / 4);
    const double error = size * size / 12 + (look->order == 1 ? size * rates.transit : 0);
    return error / coupling * look->end > harmless;
}

bool mode_is_due(struct mode *mode, const struct mode_look *look)
{
    if (look->time < mode->next && !look->restarted)
        return false;
    mode->next = look->time + look->end / UPDATES;
    mode->excess = 0;
    return may_matter(look);
}

void mode_update(struct mode *mode, const struct mode_look *look, const struct linear *fine,
                 const struct linear *coarse, int field)
{
    const double precision = 0.05 * harmless / look->end;
    mode->rate = top_rate(fine, field, precision);
    mode->excess = safety_factor / ((1 << look->order) - 1) *
                   real_max(0, mode->rate - top_rate(coarse, field, precision) - 2 * precision);
    if (look->rates.end_gains && look->rates.peclet > telling_peclet)
        mode->excess = real_max(mode->excess, -mode->rate);
}

void mode_note(struct mode *mode, const struct mode_look *look)
{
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
