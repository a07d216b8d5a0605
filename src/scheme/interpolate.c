#include "scheme/interpolate.h"

#include "base/memory.h"

#include <math.h>

enum { WIDE = 6, NARROW = 4 };

void interpolate_weights(double position, int count, double *weights)
{
    for (int j = 0; j < count; j++) {
        double above = 1, below = 1;
        for (int i = 0; i < count; i++)
            if (i != j) {
                above *= position - i;
                below *= j - i;
            }
        weights[j] = above / below;
    }
}

static inline double through(const double *u, int cells, double position, int count)
{
    count = int_min(count, cells + 1);
    const int start = int_clamp((int)position - count / 2 + 1, 0, cells + 1 - count);
    double weights[WIDE];
    interpolate_weights(position - start, count, weights);
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += weights[j] * u[start + j];
    return sum;
}

struct interpolated interpolate(const double *u, int cells, double position)
{
    const int nearest = int_clamp((int)(position + 0.5), 0, cells);
    if (fabs(position - nearest) < 1e-15 * cells)
        return (struct interpolated){u[nearest], 0};
    const double value = through(u, cells, position, WIDE);
    return (struct interpolated){value, fabs(value - through(u, cells, position, NARROW))};
}

/* Newton's form, whose value and slope Horner's rule gives together. */
static double slope_through(const double *u, int cells, double position, int count)
{
    count = int_min(count, cells + 1);
    const int start = int_clamp((int)position - count / 2 + 1, 0, cells + 1 - count);
    double differences[WIDE], value = 0, slope = 0;
    doubles_copy(differences, u + start, count);
    for (int order = 1; order < count; order++)
        for (int j = count - 1; j >= order; j--)
            differences[j] = (differences[j] - differences[j - 1]) / order;
    for (int j = count - 1; j >= 0; j--) {
        slope = slope * (position - start - j) + value;
        value = value * (position - start - j) + differences[j];
    }
    return slope;
}

struct interpolated interpolate_slope(const double *u, int cells, double position)
{
    const double slope = slope_through(u, cells, position, WIDE);
    return (struct interpolated){slope, fabs(slope - slope_through(u, cells, position, NARROW))};
}

/* The fourth difference over the second is (h / width)² for a feature of some width, and about 1
 * or more for one that falls between nodes. */
struct roughness interpolate_roughness(const double *u, int cells, const bool *ghosts, double *out)
{
    const int first = 2 - ghosts[0], last = cells - 2 + ghosts[1];
    struct roughness largest = {0, 0};
    for (int i = first; i <= last; i++) {
        const double before = u[i - 2] - 2 * u[i - 1] + u[i];
        const double here = u[i - 1] - 2 * u[i] + u[i + 1];
        const double after = u[i] - 2 * u[i + 1] + u[i + 2];
        const double fourth = fabs(before - 2 * here + after);
        const double second = real_max(fabs(here), real_max(fabs(before), fabs(after)));
        const double ratio = fourth < second ? fourth / second : 1;
        const double hidden = fourth * ratio * ratio;
        if (hidden > largest.height)
            largest = (struct roughness){hidden, i == first ? 0 : i == last ? cells : i};
        if (out)
            out[i] = hidden;
    }
    if (out) {
        out[0] = out[1] = out[first];
        out[cells] = out[cells - 1] = out[last];
    }
    return largest;
}
