/* The shape of the measurement noise: a symmetric density rho with unit variance. */
#pragma once

#include <gsl/gsl_rng.h>

enum noise_kind { NOISE_GAUSSIAN, NOISE_LOGISTIC, NOISE_STUDENT };

struct noise {
    enum noise_kind kind;
    double degrees; /* of freedom, for NOISE_STUDENT */
    double peak;    /* rho(0) */
    double reach;   /* c: a shift of length z moves the law by at most c z in total variation */
};

struct noise noise_make(enum noise_kind kind, double degrees);
double noise_draw(const struct noise *noise, const gsl_rng *rng);

/* The log-likelihood of `count` residuals, each first moved `slack` towards zero. */
double noise_log_likelihood(const struct noise *noise, double sigma, const double *residuals,
                            int count, double slack);
