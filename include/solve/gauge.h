/* Evaluates the measures, and carries the fields' errors through them by interval arithmetic. */
#pragma once

#include "estimate/sensor.h"

/* Belongs to one thread. */
struct gauge;

/* NULL if the model has no measures. The other functions accept that, but for gauge_read. */
struct gauge *gauge_new(const struct model *model, enum basis basis);
void gauge_free(struct gauge *gauge);
void gauge_bind(struct gauge *gauge, const struct theta *theta);
/* Moves to a time. `sensor` is for BASIS_MESH, and otherwise NULL. */
void gauge_begin(struct gauge *gauge, double t, struct sensor *sensor);
/* The value is NaN where a term is undefined, or a place lies outside the domain. */
struct sensed gauge_read(struct gauge *gauge, int quantity, double x);
