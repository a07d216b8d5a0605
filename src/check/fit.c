/* Are the residuals too large for the noise? Declared in check/residuals.h. */
#include "base/memory.h"
#include "check/residuals.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

/* The chance that a right model fails one test. There are five, and 1 in 100 is promised. */
static const double false_alarm = 1e-3;
/* Many rows would expose a sigma that is a hair too small. A tenth changes no conclusion. */
static const double harmless_excess = 1.1;
/* Measurements have heavier tails than any law that is chosen for them, so a single row must be
 * this much further out than chance allows. */
static const double tail_allowance = 1.3;
/* Rows this many times larger than the next are a group apart. */
static const double group_gap = 3;

/* The chance that noise of unit variance exceeds z. The law's own scale is read off its peak. */
static double upper_tail(const struct noise *noise, double z)
{
    switch (noise->kind) {
    case NOISE_LOGISTIC: return gsl_cdf_logistic_Q(z, gsl_ran_logistic_pdf(0, 1) / noise->peak);
    case NOISE_STUDENT:
        return gsl_cdf_tdist_Q(z * noise->peak / gsl_ran_tdist_pdf(0, noise->degrees),
                               noise->degrees);
    default: return gsl_cdf_ugaussian_Q(z);
    }
}

static double score(const struct noise *noise, double z)
{
    return copysign(gsl_cdf_ugaussian_Qinv(fmax(upper_tail(noise, fabs(z)), 1e-300)), z);
}

double *fit_scores(const struct residuals *residuals)
{
    const struct model *model = residuals->model;
    double *scores = NEW(double, model->observations.count);
    for (int i = 0; i < model->observations.count; i++)
        scores[i] = score(&model->noise, residuals->values[i] / residuals->sigma);
    return scores;
}

/* Of ascending sizes, to four digits: bisection on the likelihood's slope, which has one root. */
static double likeliest_sigma(const struct noise *noise, const double *sizes, int count)
{
    if (sizes[count - 1] == 0)
        return 0;
    double low = log(sizes[count - 1]) - 60, high = low + 70;
    while (high - low > 1e-4) {
        const double middle = (low + high) / 2;
        if (noise_log_likelihood(noise, exp(middle + 1e-5), sizes, count, 0) >
            noise_log_likelihood(noise, exp(middle), sizes, count, 0))
            low = middle;
        else
            high = middle;
    }
    return exp(high);
}

/* The chi-squared test, on normal scores so that it holds for every law. It is one of so many
 * tries. */
static bool too_large_together(const struct residuals *residuals, const double *sizes, int count,
                               double fitting_sigma, int tries)
{
    if (fitting_sigma <= harmless_excess * residuals->sigma)
        return false;
    double squares = 0;
    for (int i = 0; i < count; i++)
        squares += pow(score(&residuals->model->noise, sizes[i] / residuals->sigma), 2);
    return gsl_cdf_chisq_Q(squares, count) < false_alarm / tries;
}

/* Is this more than the worst of all rows should be, on a scale with so many degrees of freedom? */
static bool is_too_far(const struct model *model, double size, double scale, double freedom)
{
    const double chance = false_alarm / (2.0 * model->observations.count);
    const double unsureness =
        isinf(freedom) ? 1 : gsl_cdf_tdist_Qinv(chance, freedom) / gsl_cdf_ugaussian_Qinv(chance);
    return scale == 0 ||
           upper_tail(&model->noise, size / scale / fmax(unsureness, tail_allowance)) < chance;
}

/* An unknown sigma grows to take in any outlier, so the other rows judge one of its size. */
static bool may_hide(const struct residuals *residuals, double size, int freedom)
{
    const struct model *model = residuals->model;
    return model->solved_count < model->unknown_count && freedom > 0 && size > residuals->sigma / 2;
}

/* Is the smallest of the `group` largest sizes too large? */
static bool stands_out(const struct residuals *residuals, const double *sizes, int group)
{
    const struct model *model = residuals->model;
    const int others = model->observations.count - group, freedom = others - model->solved_count;
    const double size = sizes[others];
    return is_too_far(model, size, residuals->sigma, INFINITY) ||
           (may_hide(residuals, size, freedom) &&
            is_too_far(model, size,
                       likeliest_sigma(&model->noise, sizes, others) *
                           sqrt((double)others / freedom),
                       freedom));
}

static void find_dragging_row(const struct residuals *residuals, struct fit *fit)
{
    const struct deletion worst = leverage_worst_row(residuals);
    if (may_hide(residuals, worst.size, worst.freedom) &&
        is_too_far(residuals->model, worst.size, worst.others_sigma, worst.freedom)) {
        fit->outliers = 1;
        fit->worst = worst.row;
        fit->others_sigma = worst.others_sigma;
    }
}

/* Outliers hide one another, so the largest group that lies apart is tried first. It is at most a
 * quarter of the rows: more are a misfit. */
static int count_outliers(const struct residuals *residuals, const double *sizes)
{
    const int count = residuals->model->observations.count;
    for (int group = count / 4; group > 1; group--)
        if (sizes[count - group] > group_gap * sizes[count - group - 1] &&
            stands_out(residuals, sizes, group))
            return group;
    return stands_out(residuals, sizes, 1);
}

/* Quantities that fit can hide one that does not. */
static void find_misfitting_quantity(const struct residuals *residuals, struct fit *fit)
{
    const struct model *model = residuals->model;
    const struct observations *observations = &model->observations;
    const int quantities = model->quantity_count;
    double *sizes = NEW(double, observations->count);
    for (int quantity = 0; quantity < quantities; quantity++) {
        int count = 0, worst = 0;
        for (int i = 0; i < observations->count; i++) {
            if (observations->quantity[observations->point[i]] != quantity)
                continue;
            if (count == 0 || fabs(residuals->values[i]) > fabs(residuals->values[worst]))
                worst = i;
            sizes[count++] = fabs(residuals->values[i]);
        }
        if (count == 0 || count == observations->count)
            continue;
        doubles_sort(sizes, count);
        const double sigma = likeliest_sigma(&model->noise, sizes, count);
        if (too_large_together(residuals, sizes, count, sigma, quantities) &&
            (!fit->too_large || sigma > fit->fitting_sigma))
            *fit = (struct fit){
                .too_large = true, .worst = worst, .fitting_sigma = sigma, .quantity = quantity};
    }
    free(sizes);
}

struct fit fit_measure(const struct residuals *residuals)
{
    const struct noise *noise = &residuals->model->noise;
    const int count = residuals->model->observations.count;
    struct fit fit = {.quantity = EVERY_QUANTITY};
    double *sizes = NEW(double, count);
    for (int i = 0; i < count; i++) {
        sizes[i] = fabs(residuals->values[i]);
        fit.worst = sizes[i] > sizes[fit.worst] ? i : fit.worst;
    }
    doubles_sort(sizes, count);
    fit.fitting_sigma = likeliest_sigma(noise, sizes, count);
    fit.too_large = too_large_together(residuals, sizes, count, fit.fitting_sigma, 1);
    fit.outliers = count_outliers(residuals, sizes);
    if (fit.outliers > 0) {
        const int others = count - fit.outliers;
        fit.others_sigma = others ? likeliest_sigma(noise, sizes, others) : 0;
        if (others == 0 || too_large_together(residuals, sizes, others, fit.others_sigma, 1)) {
            fit.too_large = true;
            fit.outliers = 0;
        }
    } else if (residuals->slopes) {
        find_dragging_row(residuals, &fit);
    }
    if (fit.outliers == 0 && residuals->model->quantity_count > 1)
        find_misfitting_quantity(residuals, &fit);
    free(sizes);
    return fit;
}
