#include "compare/marginal.h"

#include "base/memory.h"

#include <math.h>

enum { BINS = 64 };
/* The sd of the Gaussian kernel, in bins. Over a bell's 6.5 sd that is 0.2 sd, near Silverman's
 * choice for a few thousand effective draws, and it widens the bell by 2%. */
static const double bandwidth = 2;

static struct density empty_curve(double low, double high)
{
    const struct density curve = {NEW(double, BINS), NEW(double, BINS), BINS};
    for (int i = 0; i < BINS; i++)
        curve.x[i] = low + (i + 0.5) * (high - low) / BINS;
    return curve;
}

static double bin_width(const struct density *curve)
{
    return curve->x[1] - curve->x[0];
}

/* Values beyond the ends are left out. */
static void tally(const struct density *curve, double value, double weight, double *bins)
{
    const double place = (value - curve->x[0]) / bin_width(curve);
    if (place > -0.501 && place < BINS - 0.499)
        bins[int_clamp((int)lround(place), 0, BINS - 1)] += weight;
}

/* A mean over the bins that exist, so that a density does not sag where its prior cuts it off. */
static double smoothed(const double *bins, int at)
{
    double sum = 0, kernel = 0;
    for (int i = 0; i < BINS; i++) {
        const double share = exp(-pow((i - at) / bandwidth, 2) / 2);
        sum += share * bins[i];
        kernel += share;
    }
    return sum / kernel;
}

static struct density normalised(struct density curve)
{
    double area = 0;
    for (int i = 0; i < BINS; i++)
        area += curve.y[i] * bin_width(&curve);
    for (int i = 0; i < BINS && area > 0; i++)
        curve.y[i] /= area;
    return curve;
}

struct density marginal_of_run(const struct run *run, int k, double low, double high)
{
    const struct run_options *options = &run->model->run;
    const struct density curve = empty_curve(low, high);
    double counts[BINS] = {0};
    for (int chain = 0; chain < options->chains; chain++)
        for (int i = 0; i < run->kept; i++)
            tally(&curve, run_draw(run, chain, options->burn_in + i)[k], 1, counts);
    for (int i = 0; i < BINS; i++)
        curve.y[i] = smoothed(counts, i);
    return normalised(curve);
}

/* Chance in where the few draws fell cancels in the ratio, so it adds no bumps. */
struct density marginal_reweighted(const struct density *curve, const double *values,
                                   const double *weights, int count)
{
    const struct density moved = {doubles_clone(curve->x, BINS), NEW(double, BINS), BINS};
    double counts[BINS] = {0}, weighed[BINS] = {0};
    for (int n = 0; n < count; n++) {
        tally(curve, values[n], 1, counts);
        tally(curve, values[n], weights[n], weighed);
    }
    for (int i = 0; i < BINS; i++) {
        const double near = smoothed(counts, i);
        moved.y[i] = near > 0 ? curve->y[i] * smoothed(weighed, i) / near : 0;
    }
    return normalised(moved);
}
