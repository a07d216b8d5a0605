#include "problem/quantile.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

/* From here on the expansion below errs by about 1/shape of an sd. GSL's continued fractions,
 * whose length grows as the root of a shape, still converge well beyond it. */
static const double large_shape = 1e4;
/* With one shape this large and the other not large, a beta is a scaled gamma to about the square
 * of their ratio. Beyond it GSL's beta function starts to lose digits. */
static const double vast_shape = 1e7;

/* Halves the range of the logarithm, so that a tiny quantile is as accurate as any. */
static double invert(double (*cdf)(double x, double a, double b), double p, double a, double b,
                     double high)
{
    enum { HALVINGS = 64 }; /* the bits of a double */
    double low = DBL_MIN;
    for (int i = 0; i < HALVINGS; i++) {
        const double middle = sqrt(low) * sqrt(high);
        if (cdf(middle, a, b) < p)
            low = middle;
        else
            high = middle;
    }
    return high;
}

/* The logarithm of a gamma variable of large shape, less that of its shape, is nearly normal. */
struct cumulants {
    double mean, variance, third;
};

static struct cumulants log_gamma_cumulants(double shape)
{
    const double inverse = 1 / shape;
    return (struct cumulants){-inverse / 2, inverse + inverse * inverse / 2, -inverse * inverse};
}

/* The Cornish-Fisher expansion, to the skewness. */
static double nearly_normal(double p, struct cumulants of)
{
    const double z = gsl_cdf_ugaussian_Pinv(p);
    return of.mean + sqrt(of.variance) * z + of.third / of.variance * (z * z - 1) / 6;
}

double quantile_gamma(double p, double shape)
{
    if (shape >= large_shape)
        return shape * exp(nearly_normal(p, log_gamma_cumulants(shape)));
    return invert(gsl_cdf_gamma_P, p, shape, 1, 2 * large_shape);
}

double quantile_beta(double p, double a, double b)
{
    if (fmin(a, b) >= large_shape) { /* the odds are a ratio of two gamma variables */
        const struct cumulants over = log_gamma_cumulants(a), under = log_gamma_cumulants(b);
        const struct cumulants ratio = {over.mean - under.mean, over.variance + under.variance,
                                        over.third - under.third};
        return a / (a + b * exp(-nearly_normal(p, ratio)));
    }
    if (b >= vast_shape)
        return -expm1(-quantile_gamma(p, a) / (b + (a - 1) / 2));
    if (a >= vast_shape)
        return exp(-quantile_gamma(1 - p, b) / (a + (b - 1) / 2));
    return invert(gsl_cdf_beta_P, p, a, b, 1);
}
