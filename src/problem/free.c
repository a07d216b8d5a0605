#include "problem/free.h"

#include <math.h>

static double log_stretch(const struct prior *prior, double x)
{
    return isinf(prior->low) ? 0 : log(prior_stretch(prior, x));
}

double free_to_point(const struct model *model, const double *z, double *point)
{
    double log_jacobian = 0;
    for (int k = 0; k < model->unknown_count; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        point[k] = prior_from_free(prior, z[k]);
        log_jacobian += log_stretch(prior, point[k]);
    }
    return log_jacobian;
}

double free_from_point(const struct model *model, const double *point, double *z)
{
    double log_jacobian = 0;
    for (int k = 0; k < model->unknown_count; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        z[k] = prior_to_free(prior, point[k]);
        log_jacobian += log_stretch(prior, point[k]);
    }
    return log_jacobian;
}

double free_log_prior(const struct prior *prior, double z)
{
    const double x = prior_from_free(prior, z), density = prior_log_density(prior, x);
    return density > -INFINITY ? density + log_stretch(prior, x) : -INFINITY;
}

double free_spread(const struct prior *prior)
{
    return (prior_to_free(prior, prior_quantile(prior, 5.0 / 6)) -
            prior_to_free(prior, prior_quantile(prior, 1.0 / 6))) /
           2;
}
