/* Residuals in a few coordinates. Those of nearby values of the unknowns lie in a space of low
 * dimension, and under Gaussian noise the likelihood needs only their length in it: so its cost
 * does not grow with the rows. */
#pragma once

#include "problem/model.h"

enum { SPAN_MOST = 96 };

/* The rows that share one unknown sigma, or all whose sigma is known. */
struct row_group {
    int parameter; /* or NO_SIGMA */
    int count;
};

struct span {
    const struct model *model;
    struct theta reference; /* residuals are in units of its sigmas */
    double log_top;         /* the log-likelihood of a perfect fit under those */
    struct row_group groups[LIMIT_QUANTITIES];
    int group_count, rank;
    int group_of_quantity[LIMIT_QUANTITIES];
    int group_of_vector[SPAN_MOST];
    double *vectors[SPAN_MOST]; /* orthonormal, and zero outside their group */
};

void span_init(struct span *span, const struct model *model, const struct theta *reference);
/* Under Gaussian noise, span_log_likelihood may still be called after this. */
void span_free(struct span *span);
/* Writes the SPAN_MOST coordinates of a value for each observation, on the noise's scale. The span
 * grows until they leave out less than `tolerance` sigmas; false if it is too full for that. */
bool span_add(struct span *span, const double *values, double tolerance, double *coordinates);
/* Of the residuals with these coordinates. */
double span_log_likelihood(const struct span *span, const struct theta *theta,
                           const double *coordinates);
