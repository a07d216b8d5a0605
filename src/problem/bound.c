#include "problem/bound.h"

#include "base/memory.h"

#include <math.h>

double model_row_sigma(const struct model *model, const struct theta *theta, int observation)
{
    (void)model, (void)observation;
    return theta->value[PARAMETER_SIGMA];
}

double model_bound_by(const struct model *model, enum rule rule, double sigma)
{
    const int count = model->observations.count;
    return rule == RULE_SHARP ? sigma / sqrt(count) * model->tolerance / model->noise.reach
                              : sigma / count * model->tolerance / model->noise.peak;
}

double model_bound(const struct model *model, const struct theta *theta)
{
    return model_bound_by(model, model->rule, model_first_sigma(model, theta));
}

double model_bound_at(const struct model *model, const double *point)
{
    const struct theta theta = model_theta(model, point);
    return model_bound(model, &theta);
}

double model_error_norm(const struct model *model, const struct theta *theta, const double *errors)
{
    (void)theta;
    const struct observations *observations = &model->observations;
    const double largest = doubles_norm(errors, observations->point_count);
    if (model->rule == RULE_PAPER || largest == 0 || !isfinite(largest))
        return largest;
    double squares = 0;
    for (int i = 0; i < observations->count; i++) {
        const double share = errors[observations->point[i]] / largest; /* no square underflows */
        squares += share * share;
    }
    return largest * sqrt(squares / observations->count);
}

double model_distance(const struct model *model, const struct theta *theta, const double *one,
                      const double *other)
{
    double *gaps = doubles_clone(one, model->observations.point_count);
    for (int i = 0; i < model->observations.point_count; i++)
        gaps[i] -= other[i];
    const double distance = model_error_norm(model, theta, gaps);
    free(gaps);
    return distance;
}
