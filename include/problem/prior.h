/* Prior distributions of one parameter. */
#pragma once

#include <gsl/gsl_rng.h>
#include <stdbool.h>

struct prior;

struct prior_family {
    const char *name;
    const char *usage; /* with its conditions */
    int arity;
    /* Sets the support and the normalising constant; false if the arguments are not valid. */
    bool (*prepare)(struct prior *prior, double a, double b);
    double (*log_kernel)(double x, double a, double b);
    double (*quantile)(double p, double a, double b);
    double (*draw)(const gsl_rng *rng, double a, double b);
    /* Makes it the prior given x > 0. NULL for a family that is positive anyway. */
    void (*cut_at_zero)(struct prior *prior);
};

/* Ended by a null name. */
extern const struct prior_family prior_families[];

struct prior {
    const struct prior_family *family; /* NULL: no prior */
    double a, b;
    double low, high; /* the support; either may be infinite */
    double log_constant;
    double cut_off; /* the family's mass below the support */
};

/* Cuts the prior off at 0, and scales up the rest. False if half of it or more would go. */
bool prior_keep_positive(struct prior *prior);

/* -INFINITY unless x is strictly inside the support. */
double prior_log_density(const struct prior *prior, double x);
double prior_quantile(const struct prior *prior, double p);
/* Strictly inside the support. */
double prior_draw(const struct prior *prior, const gsl_rng *rng);

/* A smooth map between the support and the whole line, for optimisers and quadrature. */
double prior_to_free(const struct prior *prior, double x);
double prior_from_free(const struct prior *prior, double z);
/* dx/dz at x. */
double prior_stretch(const struct prior *prior, double x);
