/* A cheap likeness of the posterior in free coordinates, for chains to walk on between solves. In
 * each cell of a mixture, a polynomial follows the residuals of the solves nearby. It has no error
 * control, and needs none: a solve judges wherever it leads. */
#pragma once

#include "standin/mixture.h"
#include "standin/polynomial.h"
#include "standin/span.h"

/* A solve that it is fitted to. */
struct sounding {
    double z[LIMIT_UNKNOWNS];
    double height; /* the log density there */
    double coordinates[SPAN_MOST];
};

struct guide {
    struct span span;
    double offset; /* of the heights from the priors' and the span's log densities */
    double top;    /* the greatest height known */
    struct sounding *soundings;
    int count;
    struct mixture mixture;
    struct polynomial *polynomials; /* for each bell, in its whitened coordinates */
};

/* `reference` has about the right sigmas. It has no heights until it is fitted. */
struct guide *guide_new(const struct model *model, const struct theta *reference, double offset,
                        double top);
void guide_free(struct guide *guide);
/* `residuals` has one for each observation, on the noise's scale. */
void guide_add(struct guide *guide, const double *z, double height, const double *residuals);
/* Takes the mixture over. */
void guide_fit(struct guide *guide, struct mixture mixture, int degree);
/* The same in the cells that it has. */
void guide_refit(struct guide *guide, int degree);
/* Any thread may call it. */
double guide_height(const struct guide *guide, const double *z);
