#include "problem/bound.h"

#include "base/memory.h"

#include <math.h>

double model_quantity_sigma(const struct model *model, const struct theta *theta, int quantity)
{
    const int parameter = model->quantities[quantity].sigma;
    return parameter == NO_SIGMA ? 1 : theta->value[parameter];
}

double model_row_sigma(const struct model *model, const struct theta *theta, int observation)
{
    const struct observations *observations = &model->observations;
    return model_quantity_sigma(model, theta,
                                observations->quantity[observations->point[observation]]) *
           (observations->spreads ? observations->spreads[observation] : 1);
}

void model_weigh(const struct model *model, const struct theta *theta, double *values)
{
    const double first = model_first_sigma(model, theta);
    for (int i = 1; i < model->observations.count && !model->one_sigma; i++)
        values[i] *= first / model_row_sigma(model, theta, i);
}

double model_log_weights(const struct model *model, const struct theta *theta)
{
    if (model->one_sigma)
        return 0;
    const double first = model_first_sigma(model, theta);
    double sum = -model->observations.log_spreads;
    for (int q = 0; q < model->quantity_count; q++)
        if (model->quantities[q].count)
            sum += model->quantities[q].count * log(first / model_quantity_sigma(model, theta, q));
    return sum;
}

double model_reweighing(const struct model *model, const struct theta *from, const struct theta *to)
{
    if (model->one_sigma)
        return 1;
    double most = 0;
    for (int q = 0; q < model->quantity_count; q++)
        if (model->quantities[q].count)
            most = real_max(most, model_quantity_sigma(model, from, q) /
                                      model_quantity_sigma(model, to, q));
    return most * model_first_sigma(model, to) / model_first_sigma(model, from);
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

double model_error_norm_by(const struct model *model, enum rule rule, const struct theta *theta,
                           const double *errors)
{
    const struct observations *observations = &model->observations;
    const double largest = doubles_norm(errors, observations->point_count);
    if ((rule == RULE_PAPER && model->one_sigma) || largest == 0 || !isfinite(largest))
        return largest;
    const double first = model_first_sigma(model, theta);
    double worst = 0, squares = 0;
    for (int i = 0; i < observations->count; i++) {
        double share = errors[observations->point[i]] / largest; /* no square underflows */
        if (!model->one_sigma)
            share *= first / model_row_sigma(model, theta, i);
        worst = real_max(worst, fabs(share));
        squares += share * share;
    }
    return largest * (rule == RULE_PAPER ? worst : sqrt(squares / observations->count));
}

double model_error_norm(const struct model *model, const struct theta *theta, const double *errors)
{
    return model_error_norm_by(model, model->rule, theta, errors);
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
