#include "problem/prior.h"

#include "base/memory.h"
#include "problem/quantile.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_gamma.h>

/* Log densities are written out because GSL's underflow in the tails that the t-walk visits. */

static bool support(struct prior *prior, double low, double high, double log_constant)
{
    prior->low = low;
    prior->high = high;
    prior->log_constant = log_constant;
    return low < high && isfinite(log_constant);
}

/* The gamma's density is taken about its mean, with Stirling's terms cancelled by hand: at a large
 * shape the textbook terms are huge, and their sum is rounding. */
static double gamma_constant(double shape)
{
    return (log(shape) - M_LN2 - M_LNPI) / 2 - log(gsl_sf_gammastar(shape));
}

static bool gamma_prepare(struct prior *prior, double shape, double rate)
{
    return shape > 0 && rate > 0 && support(prior, 0, INFINITY, gamma_constant(shape));
}

static double gamma_kernel(double x, double shape, double rate)
{
    const double ratio = x * rate / shape;
    if (isnormal(ratio))
        return shape * (log(ratio) - (ratio - 1)) - log(x);
    return shape * (log(x) + log(rate) - log(shape) + 1) - x * rate - log(x);
}

static double gamma_quantile(double p, double shape, double rate)
{
    return quantile_gamma(p, shape) / rate;
}

static double gamma_draw(const gsl_rng *rng, double shape, double rate)
{
    return gsl_ran_gamma(rng, shape, 1 / rate);
}

/* A beta's density is the product of two gammas' of rate a + b, at x and 1 - x, normalised. */
static bool beta_prepare(struct prior *prior, double a, double b)
{
    return a > 0 && b > 0 &&
           support(prior, 0, 1, gamma_constant(a) + gamma_constant(b) - gamma_constant(a + b));
}

static double beta_kernel(double x, double a, double b)
{
    return gamma_kernel(x, a, a + b) + gamma_kernel(1 - x, b, a + b);
}

static bool normal_prepare(struct prior *prior, double mean, double sd)
{
    return isfinite(mean) && support(prior, -INFINITY, INFINITY, -log(sd) - (M_LN2 + M_LNPI) / 2);
}

static double normal_kernel(double x, double mean, double sd)
{
    const double z = (x - mean) / sd;
    return -z * z / 2;
}

static double normal_quantile(double p, double mean, double sd)
{
    return mean + gsl_cdf_gaussian_Pinv(p, sd);
}

static double normal_draw(const gsl_rng *rng, double mean, double sd)
{
    return mean + gsl_ran_gaussian(rng, sd);
}

static void normal_cut(struct prior *prior)
{
    prior->cut_off = gsl_cdf_gaussian_Q(prior->a, prior->b);
    support(prior, 0, INFINITY, prior->log_constant - log1p(-prior->cut_off));
}

static bool lognormal_prepare(struct prior *prior, double mean, double sd)
{
    return normal_prepare(prior, mean, sd) && support(prior, 0, INFINITY, prior->log_constant);
}

static double lognormal_kernel(double x, double mean, double sd)
{
    return normal_kernel(log(x), mean, sd) - log(x);
}

static bool uniform_prepare(struct prior *prior, double low, double high)
{
    return support(prior, low, high, -log(high - low));
}

static double uniform_kernel(double x, double low, double high)
{
    return x >= low && x <= high ? 0 : -INFINITY;
}

static void uniform_cut(struct prior *prior)
{
    prior->a = 0;
    uniform_prepare(prior, 0, prior->b);
}

static bool loguniform_prepare(struct prior *prior, double low, double high)
{
    return low > 0 && support(prior, low, high, -log(log(high) - log(low)));
}

static double loguniform_kernel(double x, double low, double high)
{
    return uniform_kernel(x, low, high) - log(x);
}

static double loguniform_quantile(double p, double low, double high)
{
    return exp(gsl_cdf_flat_Pinv(p, log(low), log(high)));
}

static double loguniform_draw(const gsl_rng *rng, double low, double high)
{
    return loguniform_quantile(gsl_rng_uniform_pos(rng), low, high);
}

/* A family of one argument gets 0 as its second, which here is the mean. */
static bool halfnormal_prepare(struct prior *prior, double sd, double zero)
{
    return normal_prepare(prior, zero, sd) &&
           support(prior, 0, INFINITY, prior->log_constant + M_LN2);
}

static double halfnormal_kernel(double x, double sd, double zero)
{
    return normal_kernel(x, zero, sd);
}

static double halfnormal_quantile(double p, double sd, double zero)
{
    return normal_quantile((1 + p) / 2, zero, sd);
}

static double halfnormal_draw(const gsl_rng *rng, double sd, double zero)
{
    return fabs(normal_draw(rng, zero, sd));
}

const struct prior_family prior_families[] = {
    {"gamma", "gamma(shape, rate), both above 0", 2, gamma_prepare, gamma_kernel, gamma_quantile,
     gamma_draw, NULL},
    {"beta", "beta(a, b), both above 0", 2, beta_prepare, beta_kernel, quantile_beta, gsl_ran_beta,
     NULL},
    {"normal", "normal(mean, sd), with sd above 0", 2, normal_prepare, normal_kernel,
     normal_quantile, normal_draw, normal_cut},
    {"lognormal", "lognormal(mean, sd) of the logarithm, with sd above 0", 2, lognormal_prepare,
     lognormal_kernel, gsl_cdf_lognormal_Pinv, gsl_ran_lognormal, NULL},
    {"uniform", "uniform(low, high), with low below high", 2, uniform_prepare, uniform_kernel,
     gsl_cdf_flat_Pinv, gsl_ran_flat, uniform_cut},
    {"loguniform", "loguniform(low, high), with 0 < low < high", 2, loguniform_prepare,
     loguniform_kernel, loguniform_quantile, loguniform_draw, NULL},
    {"halfnormal", "halfnormal(sd), with sd above 0", 1, halfnormal_prepare, halfnormal_kernel,
     halfnormal_quantile, halfnormal_draw, NULL},
    {0},
};

double prior_log_density(const struct prior *prior, double x)
{
    if (!(x > prior->low && x < prior->high))
        return -INFINITY;
    return prior->log_constant + prior->family->log_kernel(x, prior->a, prior->b);
}

static double inside(const struct prior *prior, double x)
{
    const double low = prior->low == 0 ? 1e-300 : nextafter(prior->low, DBL_MAX);
    return real_clamp(x, low, nextafter(prior->high, -DBL_MAX));
}

double prior_quantile(const struct prior *prior, double p)
{
    const double uncut = prior->cut_off + p * (1 - prior->cut_off);
    return inside(prior, prior->family->quantile(uncut, prior->a, prior->b));
}

bool prior_keep_positive(struct prior *prior)
{
    if (prior->low >= 0)
        return true;
    if (prior_quantile(prior, 0.5) <= 0)
        return false;
    prior->family->cut_at_zero(prior);
    return true;
}

double prior_draw(const struct prior *prior, const gsl_rng *rng)
{
    /* A small gamma shape can draw exactly 0, and sigma's prior is cut off there. */
    double x = prior->low;
    for (int attempt = 0; attempt < 100 && !(x > prior->low && x < prior->high); attempt++)
        x = prior->family->draw(rng, prior->a, prior->b);
    return inside(prior, x);
}

/* A loguniform is freed through the logarithm, in which it is a uniform. */
static bool is_even_in_logs(const struct prior *prior)
{
    return prior->family->log_kernel == loguniform_kernel;
}

double prior_to_free(const struct prior *prior, double x)
{
    x = inside(prior, x);
    if (isinf(prior->low))
        return x;
    if (is_even_in_logs(prior))
        return log(log1p((x - prior->low) / prior->low) / log1p((prior->high - x) / x));
    return log(x - prior->low) - (isinf(prior->high) ? 0 : log(prior->high - x));
}

double prior_from_free(const struct prior *prior, double z)
{
    if (isinf(prior->low))
        return z;
    if (isinf(prior->high))
        return prior->low + exp(z);
    if (is_even_in_logs(prior))
        return loguniform_quantile(1 / (1 + exp(-z)), prior->low, prior->high);
    const double width = prior->high - prior->low;
    return z < 0 ? prior->low + width / (1 + exp(-z)) : prior->high - width / (1 + exp(z));
}

double prior_stretch(const struct prior *prior, double x)
{
    if (isinf(prior->low))
        return 1;
    if (is_even_in_logs(prior))
        return x * log(x / prior->low) * log(prior->high / x) /
               (log(prior->high) - log(prior->low));
    return (x - prior->low) *
           (isinf(prior->high) ? 1 : (prior->high - x) / (prior->high - prior->low));
}
