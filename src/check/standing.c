/* All is judged by the prior's mass beyond the posterior's quantiles. On that scale every prior is
 * uniform, and the posterior's density is the likelihood. */
#include "check/standing.h"

#include <math.h>

/* The prior's mass beyond a posterior that is far out in its tail: about three sd of a normal. */
static const double far_out = 1e-3;
/* From a limit, the 5% quantile lies a tenth as far as the median if the likelihood is flat up to
 * it, and a fifth if the limit cuts a normal likelihood 1.6 sd from its peak. */
static const double pressing = 0.2;
/* A posterior has not moved to a limit if more of the prior than this lies beyond its median. */
static const double moved = 0.35;
/* How far a quantile may be from the prior's: four standard errors at 400 effective draws. */
static const double tail_slack = 0.04, median_slack = 0.1;

/* The prior's mass on one side of x, by bisection on its log-odds. */
static double mass_beyond(const struct prior *prior, double x, bool above)
{
    double low = -30, high = 30;
    while (high - low > 0.01) {
        const double middle = (low + high) / 2;
        if (prior_quantile(prior, 1 / (1 + exp(-middle))) < x)
            low = middle;
        else
            high = middle;
    }
    return 1 / (1 + exp(above ? low : -low));
}

/* Does the prior die away on this side, rather than end at a wall? */
static bool fades(const struct prior *prior, bool above)
{
    const double limit = above ? prior->high : prior->low;
    const double outskirts = prior_quantile(prior, above ? 1 - far_out : far_out);
    return isinf(limit) || prior_log_density(prior, nextafter(limit, outskirts)) <
                               prior_log_density(prior, outskirts) - 5;
}

static enum standing on_side(const struct prior *prior, const struct summary *posterior, bool above)
{
    if (fades(prior, above)) {
        const double outskirts = prior_quantile(prior, above ? 1 - far_out : far_out);
        return (above ? posterior->q50 > outskirts : posterior->q50 < outskirts) ? STANDING_IN_TAIL
                                                                                 : STANDING_INSIDE;
    }
    const double median = mass_beyond(prior, posterior->q50, above);
    if (median < moved &&
        mass_beyond(prior, above ? posterior->q95 : posterior->q05, above) < pressing * median)
        return above ? STANDING_AT_HIGH : STANDING_AT_LOW;
    return STANDING_INSIDE;
}

static bool is_quantile(const struct prior *prior, double x, double p, double slack)
{
    return x > prior_quantile(prior, p - slack) && x < prior_quantile(prior, p + slack);
}

enum standing standing_of(const struct prior *prior, const struct summary *posterior)
{
    if (is_quantile(prior, posterior->q05, 0.05, tail_slack) &&
        is_quantile(prior, posterior->q50, 0.5, median_slack) &&
        is_quantile(prior, posterior->q95, 0.95, tail_slack))
        return STANDING_UNMOVED;
    const enum standing below = on_side(prior, posterior, false);
    return below != STANDING_INSIDE ? below : on_side(prior, posterior, true);
}
