/* The size of the noise, and the bound that it puts on the solver's error.
 *
 * Each observation may have a sigma of its own. Errors and residuals are weighed into the units of
 * the first one, times sigma_1 / sigma_i, and all else then goes as if there were one sigma. */
#pragma once

#include "problem/model.h"

/* What multiplies a row's own standard deviation, if it has one. */
double model_quantity_sigma(const struct model *model, const struct theta *theta, int quantity);
double model_row_sigma(const struct model *model, const struct theta *theta, int observation);

static inline double model_first_sigma(const struct model *model, const struct theta *theta)
{
    return model_row_sigma(model, theta, 0);
}

static inline double model_sigma(const struct model *model)
{
    return model_first_sigma(model, &model->theta);
}

/* Is an error in the fields' own units all that counts, whatever the row? */
static inline bool model_has_plain_noise(const struct model *model)
{
    return model->one_sigma && !model->noise.logarithmic;
}

/* Weighs one value for each observation, in place. */
void model_weigh(const struct model *model, const struct theta *theta, double *values);
/* The sum of the weights' logarithms, which the likelihood of weighed residuals lacks. */
double model_log_weights(const struct model *model, const struct theta *theta);
/* The most by which an error, weighed by the sigmas of `from`, grows under those of `to`. */
double model_reweighing(const struct model *model, const struct theta *from,
                        const struct theta *to);

/* B, the largest error that keeps the expected ABF under b: (sigma / m) b / rho(0) by the paper's
 * rule, and (sigma / sqrt(m)) b / c by the sharp one. */
double model_bound(const struct model *model, const struct theta *theta);
double model_bound_by(const struct model *model, enum rule rule, double sigma);

static inline double model_explored_bound(const struct model *model)
{
    return model_bound(model, &model->theta);
}

/* At a point of the unknowns. */
double model_bound_at(const struct model *model, const double *point);

/* What B limits, given an error at each point on the noise's scale: once weighed, the largest
 * magnitude by the paper's rule, and the root mean square over the m observations by the sharp one.
 * NaN if any is. */
double model_error_norm(const struct model *model, const struct theta *theta, const double *errors);
double model_error_norm_by(const struct model *model, enum rule rule, const struct theta *theta,
                           const double *errors);

/* That norm of the difference between two sets of predictions. */
double model_distance(const struct model *model, const struct theta *theta, const double *one,
                      const double *other);
