#include "standin/guide.h"

#include "base/memory.h"
#include "problem/free.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* More samples for each term would reach further from the cell, and follow it less closely. */
enum { SAMPLES_PER_TERM = 4 };
/* A polynomial is wild far from its samples, so the height is held under the cell's bell, raised by
 * this much. That leaves it free to about four sd, and lets a ridge be followed a few times as far
 * with each fit. */
static const double headroom = 6;

struct guide *guide_new(const struct model *model, const struct theta *reference, double offset,
                        double top)
{
    struct guide *guide = NEW(struct guide, 1);
    span_init(&guide->span, model, reference);
    guide->offset = offset;
    guide->top = top;
    return guide;
}

static void forget_fit(struct guide *guide)
{
    for (int i = 0; i < guide->mixture.count; i++)
        polynomial_free(&guide->polynomials[i]);
    free(guide->polynomials);
    mixture_free(&guide->mixture);
}

void guide_free(struct guide *guide)
{
    if (!guide)
        return;
    forget_fit(guide);
    span_free(&guide->span);
    free(guide->soundings);
    free(guide);
}

void guide_add(struct guide *guide, const double *z, double height, const double *residuals)
{
    guide->soundings = RESIZE(struct sounding, guide->soundings, guide->count + 1);
    struct sounding *sounding = &guide->soundings[guide->count++];
    doubles_copy(sounding->z, z, guide->span.model->unknown_count);
    sounding->height = height;
    guide->top = real_max(guide->top, height);
    /* A fiftieth of a sigma moves a height by about as much, and far from the top more may go. */
    span_add(&guide->span, residuals, 0.02 * sqrt(1 + guide->top - height), sounding->coordinates);
}

/* A sample counts less the further it is from the cell, or below the top: a polynomial errs by the
 * cube of the distance. That is measured along the axes, since on a curved ridge the neighbours lie
 * many widths off the bell's own line. */
static void weigh_soundings(const struct guide *guide, const struct bell *bell, double *weights)
{
    const int solved = guide->span.model->solved_count;
    double sds[LIMIT_UNKNOWNS], heaviest = 0;
    for (int k = 0; k < solved; k++)
        sds[k] = bell_sd(bell, k);
    for (int i = 0; i < guide->count; i++) {
        const struct sounding *sounding = &guide->soundings[i];
        double remoteness = guide->top - sounding->height;
        for (int k = 0; k < solved; k++)
            remoteness += pow((sounding->z[k] - bell->centre[k]) / sds[k], 2) / 2;
        weights[i] = pow(1 + remoteness / (bell->dimension + 2), -1.5);
        heaviest = real_max(heaviest, weights[i]);
    }
    for (int i = 0; i < guide->count; i++)
        weights[i] /= heaviest;
}

static struct polynomial fit_cell(const struct guide *guide, const struct bell *bell, int degree)
{
    const int solved = guide->span.model->solved_count;
    const int count = int_min(guide->count, SAMPLES_PER_TERM * polynomial_terms(solved, degree));
    double *weights = NEW(double, guide->count), *whites = NEW(double, (count * LIMIT_UNKNOWNS));
    size_t *chosen = NEW(size_t, count);
    struct polynomial_sample *samples = NEW(struct polynomial_sample, count);
    weigh_soundings(guide, bell, weights);
    if (count > 0)
        gsl_sort_largest_index(chosen, (size_t)count, weights, 1, (size_t)guide->count);
    for (int i = 0; i < count; i++) {
        const struct sounding *sounding = &guide->soundings[chosen[i]];
        bell_whiten(bell, sounding->z, whites + i * LIMIT_UNKNOWNS);
        samples[i] = (struct polynomial_sample){whites + i * LIMIT_UNKNOWNS, sounding->coordinates,
                                                weights[chosen[i]]};
    }
    const struct polynomial polynomial =
        polynomial_fit(solved, degree, guide->span.rank, samples, count);
    free(weights);
    free(whites);
    free(chosen);
    free(samples);
    return polynomial;
}

void guide_refit(struct guide *guide, int degree)
{
    for (int i = 0; i < guide->mixture.count; i++) {
        polynomial_free(&guide->polynomials[i]);
        guide->polynomials[i] = fit_cell(guide, &guide->mixture.bells[i], degree);
    }
}

void guide_fit(struct guide *guide, struct mixture mixture, int degree)
{
    forget_fit(guide);
    guide->mixture = mixture;
    guide->polynomials = NEW(struct polynomial, mixture.count);
    guide_refit(guide, degree);
}

double guide_height(const struct guide *guide, const double *z)
{
    const struct model *model = guide->span.model;
    const int cell = mixture_cell(&guide->mixture, z);
    const struct bell *bell = &guide->mixture.bells[cell];
    const struct polynomial *polynomial = &guide->polynomials[cell];
    double point[LIMIT_UNKNOWNS], white[LIMIT_UNKNOWNS], coordinates[SPAN_MOST];
    double height = guide->offset + free_to_point(model, z, point);
    for (int k = 0; k < model->unknown_count; k++)
        height += prior_log_density(&model_unknown(model, k)->prior, point[k]);
    if (!(height > -INFINITY))
        return -INFINITY;
    const struct theta theta = model_theta(model, point);
    bell_whiten(bell, z, white);
    polynomial_evaluate(polynomial, white, coordinates);
    doubles_fill(coordinates + polynomial->outputs, 0, guide->span.rank - polynomial->outputs);
    height += span_log_likelihood(&guide->span, &theta, coordinates);
    return isnan(height) ? -INFINITY : real_min(height, guide->top + headroom - bell_fall(bell, z));
}
