/* The shape of the measurement noise: a symmetric density rho with unit variance. */
#pragma once

#include <gsl/gsl_rng.h>
#include <stdbool.h>

enum noise_kind { NOISE_GAUSSIAN, NOISE_LOGISTIC, NOISE_STUDENT };

struct noise {
    enum noise_kind kind;
    double degrees;   /* of freedom, for NOISE_STUDENT */
    double peak;      /* rho(0) */
    double reach;     /* c: a shift of length z moves the law by at most c z in total variation */
    bool logarithmic; /* it is added to the logarithm */
};

struct noise noise_make(enum noise_kind kind, double degrees);
/* A value on the scale where the noise is added, and back. What has no logarithm lies as far below
 * all data as a double can. */
double noise_scaled(const struct noise *noise, double value);
double noise_unscaled(const struct noise *noise, double scaled);
/* The most that an error of the value comes to on that scale. */
double noise_scaled_error(const struct noise *noise, double value, double error);
/* The residual that a Gaussian finds as much less likely than 0 as this law finds z. */
double noise_as_gaussian(const struct noise *noise, double z);
double noise_draw(const struct noise *noise, const gsl_rng *rng);

/* The log-likelihood of `count` residuals, each first moved `slack` towards zero. */
double noise_log_likelihood(const struct noise *noise, double sigma, const double *residuals,
                            int count, double slack);
