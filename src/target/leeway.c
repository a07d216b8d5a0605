/* Under the paper's rule each prediction may be off by K. Under the sharp one all m together may be
 * off by a vector of length sqrt(m) K, which may also lie on a single row. */
#include "target/leeway.h"

#include <math.h>

#include "base/memory.h"
#include "problem/bound.h"

/* The derivative of -log(rho). */
static double pull(const struct noise *noise, double z)
{
    switch (noise->kind) {
    case NOISE_LOGISTIC: return 4 * noise->peak * tanh(2 * noise->peak * z);
    case NOISE_STUDENT: return (noise->degrees + 1) * z / (noise->degrees - 2 + z * z);
    default: return z;
    }
}

/* The least of its second derivative. */
static double least_bend(const struct noise *noise)
{
    switch (noise->kind) {
    case NOISE_LOGISTIC: return 0;
    case NOISE_STUDENT: return -(noise->degrees + 1) / (8 * (noise->degrees - 2));
    default: return 1;
    }
}

/* The most that a move of some length gains, by Taylor's theorem. It is exact for Gaussian noise,
 * and to first order in the length for any. */
static double most_gain(const struct model *model, double sigma, const double *residuals,
                        double length)
{
    double squares = 0;
    for (int i = 0; i < model->observations.count; i++) {
        const double own = pull(&model->noise, residuals[i] / sigma);
        squares += own * own;
    }
    const double slope = sqrt(squares), bend = least_bend(&model->noise);
    const double step = bend > 0 ? fmin(length / sigma, slope / bend) : length / sigma;
    return step * (slope - bend * step / 2);
}

double leeway_log_likelihood(const struct model *model, double sigma, const double *residuals,
                             double estimate)
{
    const struct noise *noise = &model->noise;
    const int count = model->observations.count;
    if (model->rule == RULE_PAPER || estimate == 0)
        return noise_log_likelihood(noise, sigma, residuals, count, estimate);
    const double length = sqrt(count) * estimate;
    return fmin(noise_log_likelihood(noise, sigma, residuals, count, length),
                noise_log_likelihood(noise, sigma, residuals, count, 0) +
                    most_gain(model, sigma, residuals, length));
}

/* A single point's estimate is less sure than their norm, so it gets this much room. */
static const double point_margin = 3;

double leeway_by_points(const struct model *model, const struct theta *theta, const double *data,
                        const struct solution *solution)
{
    const struct observations *observations = &model->observations;
    const struct noise *noise = &model->noise;
    if (!solution->counted)
        return INFINITY;
    double *gaps = NEW(double, observations->count);
    for (int i = 0; i < observations->count; i++) {
        const double value = solution->predictions[observations->point[i]],
                     room = point_margin * solution->estimates[observations->point[i]];
        gaps[i] = data[i] - real_clamp(data[i], noise_scaled(noise, value - room),
                                       noise_scaled(noise, value + room));
    }
    model_weigh(model, theta, gaps);
    const double highest =
        noise_log_likelihood(noise, model_first_sigma(model, theta), gaps, observations->count, 0);
    free(gaps);
    return highest;
}
