/* What the residuals say of a model: are they too large for the noise, and do they run? */
#pragma once

#include "problem/model.h"

struct residuals {
    const struct model *model;
    double *values; /* datum less prediction, for each observation, weighed as in bound.h */
    double sigma;
    double *slopes; /* how the values change with each unknown, in any units; may be NULL */
    int slope_count;
};

/* The row that stands out most from a fit to the others. */
struct deletion {
    int row;
    double size; /* of its residual, scaled to have the variance of the noise */
    double others_sigma;
    int freedom; /* of that; it means nothing unless this is positive */
};

struct deletion leverage_worst_row(const struct residuals *residuals);

enum { EVERY_QUANTITY = -1 };

struct fit {
    bool too_large;       /* together */
    int outliers;         /* rows that are too large singly; 0 if the others do not fit either */
    int worst;            /* the observation */
    double fitting_sigma; /* the likeliest, for all rows */
    double others_sigma;  /* and without the outliers */
    /* The one that `too_large`, `worst` and `fitting_sigma` are of, or EVERY_QUANTITY. */
    int quantity;
};

struct fit fit_measure(const struct residuals *residuals);

/* Each residual as the normal deviate that is as far out in its tail. Free the result. */
double *fit_scores(const struct residuals *residuals);

struct pattern {
    bool in_x, in_t;    /* both false if there is none to speak of */
    double correlation; /* of neighbours, in the direction where it is largest */
    double narrowness;  /* roughly, the right intervals over those that the posterior gives */
    int quantity;       /* in which it was found, or EVERY_QUANTITY */
};

struct pattern pattern_measure(const struct residuals *residuals);
