/* Integrates a formula that is known with an error, over part of the domain. */
#pragma once

#include "estimate/sensor.h"
#include "scheme/partition.h"

/* Embed as the first member of the struct that knows the formula. */
struct integrand {
    struct probe probe; /* encloses it, with its error if `with_error` is set */
    struct sensed (*sample)(struct integrand *integrand, double x);
    bool with_error;
    bool sharp_in_x, sharp_in_fields; /* it may switch or spike between samples */
    bool has_error;
    const struct mesh *mesh; /* that it is read from; NULL if it is a formula in x alone */
    enum geometry geometry;
};

/* With the weight x^m. `partition` is a workspace. */
struct sensed integral_of(struct integrand *integrand, double from, double to,
                          struct partition *partition);
