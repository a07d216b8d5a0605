#include "estimate/growth.h"

#include "base/memory.h"

#include <math.h>

/* The share is measured while faster modes still add to the motion, so it is taken thrice. */
static const double share_factor = 3;
/* An error that is a mode's drift peaks at 1/e of what is lost in the end. With the safety factor
 * of 1.5 on top, twice the peak covers that. */
static const double peak_factor = 2;
/* While extrapolation holds, the two meshes differ by three times the error. They fall to this
 * share of that just before the safety factor is used up. */
static const double meshes_agree = 0.6;
/* An error of this share of the solution's variation, falling to this share of itself, has met
 * something that the linearisation does not know. */
static const double large = 0.05, fallen = 0.8;

void growth_note(struct growth *growth, const struct growth_look *look)
{
    /* The memory reaches back to when the error was about a third smaller, or larger. */
    const double change = real_min(growth->size, look->size) / real_max(growth->size, look->size);
    const double kept = change > 0 ? change * change * change : 0;
    const double rise = look->size - growth->size;
    growth->gained = kept * growth->gained + (look->settling ? 0 : real_max(0, rise));
    growth->path = kept * growth->path + look->moved;
    growth->size = look->size;
    growth->visited.low = real_min(growth->visited.low, look->range.low);
    growth->visited.high = real_max(growth->visited.high, look->range.high);
    if (!(rise > 0) || look->settling)
        return;

    const double share = real_min(1, share_factor * growth->gained / growth->path);
    const int rank = share > 0 ? -ilogb(share) : GROWTH_CLASSES;
    if (rank >= GROWTH_CLASSES || look->size <= growth->peaks[rank].size)
        return;
    /* A flat solution is measured by where it has been, and one at rest by its rounding. */
    const double height = real_max(-growth->visited.low, growth->visited.high);
    const double variation =
        real_max(look->range.high - look->range.low,
                 real_max(0.01 * (growth->visited.high - growth->visited.low), 1e-6 * height));
    growth->peaks[rank] = (struct growth_peak){look->size, share, variation, look->time};
}

double growth_floor(const struct growth *growth, double size, double two_meshes, double *when)
{
    const struct growth_peak *astray = &growth->peaks[0];
    if (astray->size > large * astray->variation && size < fallen * astray->size) {
        *when = astray->time;
        return INFINITY;
    }
    double floor = two_meshes < meshes_agree * astray->size ? peak_factor * astray->size : 0;
    for (const struct growth_peak *peak = growth->peaks; peak < growth->peaks + GROWTH_CLASSES;
         peak++)
        if (peak->size > size)
            floor = real_max(floor, peak->size * pow(size / peak->size, 1 - peak->share));
    return floor;
}
