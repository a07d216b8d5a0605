#include "problem/noise.h"

#include "base/memory.h"

#include <float.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_randist.h>

static const double logistic_scale = M_SQRT3 / M_PI;

static double student_scale(double degrees)
{
    return sqrt((degrees - 2) / degrees);
}

/* A Gaussian moves by 2 Phi(z/2) - 1 <= rho(0) z. Any other law moves by at most sqrt(I) z / 2, by
 * Cauchy-Schwarz, where I is its Fisher information. */
struct noise noise_make(enum noise_kind kind, double degrees)
{
    struct noise noise = {kind, degrees, gsl_ran_ugaussian_pdf(0), gsl_ran_ugaussian_pdf(0), false};
    if (kind == NOISE_LOGISTIC) {
        noise.peak = gsl_ran_logistic_pdf(0, logistic_scale);
        noise.reach = M_PI / 6;
    }
    if (kind == NOISE_STUDENT) {
        noise.peak = gsl_ran_tdist_pdf(0, degrees) / student_scale(degrees);
        noise.reach = sqrt(degrees * (degrees + 1) / ((degrees - 2) * (degrees + 3))) / 2;
    }
    return noise;
}

double noise_scaled(const struct noise *noise, double value)
{
    return noise->logarithmic ? log(value < DBL_MIN ? DBL_MIN : value) : value;
}

double noise_unscaled(const struct noise *noise, double scaled)
{
    return noise->logarithmic ? exp(scaled) : scaled;
}

double noise_scaled_error(const struct noise *noise, double value, double error)
{
    if (!noise->logarithmic || error == 0)
        return error;
    return error < value ? -log1p(-error / value) : INFINITY;
}

double noise_draw(const struct noise *noise, const gsl_rng *rng)
{
    switch (noise->kind) {
    case NOISE_LOGISTIC: return gsl_ran_logistic(rng, logistic_scale);
    case NOISE_STUDENT: return gsl_ran_tdist(rng, noise->degrees) * student_scale(noise->degrees);
    default: return gsl_ran_ugaussian(rng);
    }
}

/* log(rho(0) / rho(z)) for z >= 0. */
static double fall(const struct noise *noise, double z)
{
    switch (noise->kind) {
    case NOISE_LOGISTIC: return z / logistic_scale + 2 * (log1p(exp(-z / logistic_scale)) - M_LN2);
    case NOISE_STUDENT: return (noise->degrees + 1) / 2 * log1p(z * z / (noise->degrees - 2));
    default: return z * z / 2;
    }
}

double noise_as_gaussian(const struct noise *noise, double z)
{
    return noise->kind == NOISE_GAUSSIAN ? z
                                         : copysign(sqrt(2 * real_max(0, fall(noise, fabs(z)))), z);
}

double noise_log_likelihood(const struct noise *noise, double sigma, const double *residuals,
                            int count, double slack)
{
    const double precision = 1 / sigma;
    double sum = 0;
    for (int i = 0; i < count; i++) {
        const double gap = fabs(residuals[i]) - slack;
        sum += fall(noise, gap < 0 ? 0 : gap * precision);
    }
    return count * log(noise->peak * precision) - sum;
}
