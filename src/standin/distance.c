#include "standin/distance.h"

#include "base/memory.h"

double distance_between(const struct model *model, const double *one, const double *other)
{
    double *gaps = doubles_clone(one, model->observations.point_count);
    for (int i = 0; i < model->observations.point_count; i++)
        gaps[i] -= other[i];
    const double distance = model_error_norm(model, gaps);
    free(gaps);
    return distance;
}
