/* The exact solution's values. Only checks and comparisons use it, never the estimate. */
#pragma once

#include "problem/model.h"

/* Belongs to one thread. The model must give an exact solution. */
struct exact;

struct exact *exact_new(const struct model *model);
void exact_free(struct exact *exact);

/* One value per point of the model's observations, valid until the next call. */
const double *exact_predict(struct exact *exact, const struct theta *theta);
/* The same on the noise's scale. */
const double *exact_predict_scaled(struct exact *exact, const struct theta *theta);
/* At any positions, at one time. */
void exact_along(struct exact *exact, const struct theta *theta, int field, double t,
                 const double *x, int count, double *out);
