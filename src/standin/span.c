#include "standin/span.h"

#include "base/memory.h"
#include "problem/bound.h"

#include <gsl/gsl_cblas.h>
#include <math.h>

static int group_of_row(const struct span *span, int row)
{
    const struct observations *observations = &span->model->observations;
    return span->group_of_quantity[observations->quantity[observations->point[row]]];
}

void span_init(struct span *span, const struct model *model, const struct theta *reference)
{
    *span = (struct span){.model = model, .reference = *reference};
    for (int q = 0; q < model->quantity_count; q++) {
        const int sigma = model->quantities[q].sigma;
        const int parameter =
            sigma != NO_SIGMA && model->parameters[sigma].prior.family ? sigma : NO_SIGMA;
        int group = 0;
        while (group < span->group_count && span->groups[group].parameter != parameter)
            group++;
        span->group_count = int_max(span->group_count, group + 1);
        span->groups[group].parameter = parameter;
        span->groups[group].count += model->quantities[q].count;
        span->group_of_quantity[q] = group;
    }
    for (int i = 0; i < model->observations.count; i++)
        span->log_top += log(model->noise.peak / model_row_sigma(model, reference, i));
}

void span_free(struct span *span)
{
    for (int j = 0; j < span->rank; j++) {
        free(span->vectors[j]);
        span->vectors[j] = NULL;
    }
}

/* Twice, since what one pass leaves of a long vector is no longer orthogonal. */
static void project(const struct span *span, int group, double *rest, double *coordinates)
{
    const int count = span->model->observations.count;
    for (int pass = 0; pass < 2; pass++)
        for (int j = 0; j < span->rank; j++)
            if (span->group_of_vector[j] == group) {
                const double along = cblas_ddot(count, rest, 1, span->vectors[j], 1);
                cblas_daxpy(count, -along, span->vectors[j], 1, rest, 1);
                coordinates[j] += along;
            }
}

bool span_add(struct span *span, const double *values, double tolerance, double *coordinates)
{
    const int count = span->model->observations.count;
    bool whole = true;
    doubles_fill(coordinates, 0, SPAN_MOST);
    for (int group = 0; group < span->group_count; group++) {
        double *rest = NEW(double, count);
        for (int i = 0; i < count; i++)
            if (group_of_row(span, i) == group)
                rest[i] = values[i] / model_row_sigma(span->model, &span->reference, i);
        project(span, group, rest, coordinates);
        const double length = sqrt(cblas_ddot(count, rest, 1, rest, 1));
        if (length > tolerance && isfinite(length) && span->rank < SPAN_MOST) {
            cblas_dscal(count, 1 / length, rest, 1);
            coordinates[span->rank] = length;
            span->group_of_vector[span->rank] = group;
            span->vectors[span->rank++] = rest;
        } else {
            whole &= length <= tolerance;
            free(rest);
        }
    }
    return whole;
}

/* Other noise needs each row. `precisions` has one for each group. */
static double fall_by_rows(const struct span *span, const double *precisions,
                           const double *coordinates)
{
    const struct model *model = span->model;
    const int count = model->observations.count;
    double *residuals = NEW(double, count);
    for (int j = 0; j < span->rank; j++)
        cblas_daxpy(count, coordinates[j] * precisions[span->group_of_vector[j]], span->vectors[j],
                    1, residuals, 1);
    const double fall = count * log(model->noise.peak) -
                        noise_log_likelihood(&model->noise, 1, residuals, count, 0);
    free(residuals);
    return fall;
}

double span_log_likelihood(const struct span *span, const struct theta *theta,
                           const double *coordinates)
{
    double precisions[LIMIT_QUANTITIES], top = span->log_top, squares = 0;
    for (int group = 0; group < span->group_count; group++) {
        const int parameter = span->groups[group].parameter;
        precisions[group] =
            parameter == NO_SIGMA ? 1 : span->reference.value[parameter] / theta->value[parameter];
        top += parameter == NO_SIGMA ? 0 : span->groups[group].count * log(precisions[group]);
    }
    if (span->model->noise.kind != NOISE_GAUSSIAN)
        return top - fall_by_rows(span, precisions, coordinates);
    for (int j = 0; j < span->rank; j++) {
        const double scaled = coordinates[j] * precisions[span->group_of_vector[j]];
        squares += scaled * scaled;
    }
    return top - squares / 2;
}
