/* A combination is judged by its tightness: how often it still falls between its outer tenths once
 * each unknown's draws are shuffled. Tried are the formulas' own parts, products of powers, and
 * sums. */
#include "check/ridge.h"

#include "base/memory.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* For two unknowns, a correlation of 0.98. */
static const double tight = 0.14;
/* A simpler combination is preferred unless it is this many times looser. */
static const double simpler = 1.3;
/* Added to a count, so that chance does not decide between two small ones. */
static const double least_inside = 20;

struct sample {
    const struct model *model;
    const double *draws;
    int count;
    double *values;
};

/* A formula, or else the sum of the unknowns or of their logarithms, each times its weight. */
struct combination {
    expr_id formula;
    bool logarithmic;
    double weights[LIMIT_UNKNOWNS];
    unsigned involved;
    double tightness;
};

/* Shuffling shifts each unknown's draws by another amount, far beyond their autocorrelation. */
static double value_of(const struct sample *sample, int n, int k, bool shuffled)
{
    const int shift = shuffled ? (int)(sample->count * fmod(k * 0.6180339887, 1)) : 0;
    return sample->draws[(n + shift) % sample->count * sample->model->unknown_count + k];
}

static double combine(const struct sample *sample, const struct combination *combination, int n,
                      bool shuffled)
{
    const struct model *model = sample->model;
    double point[LIMIT_UNKNOWNS], symbols[SYMBOL_COUNT], sum = 0;
    for (int k = 0; k < model->unknown_count; k++) {
        point[k] = value_of(sample, n, k, shuffled);
        if (combination->weights[k] != 0)
            sum += combination->weights[k] *
                   (combination->logarithmic ? log(fabs(point[k])) : point[k]);
    }
    if (combination->formula == EXPR_NONE)
        return sum;
    const struct theta theta = model_theta(model, point);
    model_symbols(&theta, symbols);
    return expr_value(&model->equation.pool, combination->formula, symbols);
}

static struct combination judged(const struct sample *sample, struct combination combination)
{
    const size_t count = (size_t)sample->count;
    combination.tightness = INFINITY;
    for (int n = 0; n < sample->count; n++)
        sample->values[n] = combine(sample, &combination, n, false);
    if (!isfinite(doubles_norm(sample->values, sample->count)))
        return combination;
    const double low = gsl_stats_select(sample->values, 1, count, count / 10),
                 high = gsl_stats_select(sample->values, 1, count, count - 1 - count / 10);
    double inside = least_inside;
    for (int n = 0; n < sample->count; n++) {
        const double value = combine(sample, &combination, n, true);
        inside += value >= low && value <= high;
    }
    combination.tightness = inside / sample->count;
    return combination;
}

static bool keeps_its_sign(const struct sample *sample, int k)
{
    for (int n = 1; n < sample->count; n++)
        if (!(value_of(sample, n, k, false) * value_of(sample, 0, k, false) > 0))
            return false;
    return true;
}

/* Along the least principal axis of their correlations, with a weight of 1 on the first. */
static struct combination fit_sum(const struct sample *sample, unsigned involved, bool logarithmic)
{
    struct combination sum = {EXPR_NONE, logarithmic, {0}, involved, INFINITY};
    const size_t size = (size_t)__builtin_popcount(involved), count = (size_t)sample->count;
    double *columns = NEW(double, (size * count));
    int members[LIMIT_UNKNOWNS] = {0};
    gsl_matrix *matrix = gsl_matrix_alloc(size, size), *axes = gsl_matrix_alloc(size, size);
    for (size_t k = 0, j = 0; j < size; k++) {
        if (!(involved >> k & 1))
            continue;
        members[j] = (int)k;
        for (size_t n = 0; n < count; n++) {
            const double value = value_of(sample, (int)n, (int)k, false);
            columns[j * count + n] = logarithmic ? log(fabs(value)) : value;
        }
        for (size_t i = 0; i <= j; i++) {
            const double correlation =
                gsl_stats_correlation(columns + j * count, 1, columns + i * count, 1, count);
            gsl_matrix_set(matrix, j, i, isfinite(correlation) ? correlation : i == j);
        }
        j++;
    }
    gsl_vector *lengths = gsl_vector_alloc(size);
    gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(size);
    gsl_eigen_symmv(matrix, lengths, axes, workspace);
    for (size_t j = 0; j < size; j++)
        sum.weights[members[j]] = gsl_matrix_get(axes, j, gsl_vector_min_index(lengths)) /
                                  gsl_stats_sd(columns + j * count, 1, count);
    for (size_t j = size; j-- > 0;)
        sum.weights[members[j]] /= sum.weights[members[0]];
    gsl_eigen_symmv_free(workspace);
    gsl_vector_free(lengths);
    gsl_matrix_free(matrix);
    gsl_matrix_free(axes);
    free(columns);
    return judged(sample, sum);
}

/* To whole numbers, or else to as few digits as will do. */
static struct combination round_weights(const struct sample *sample, struct combination sum)
{
    for (int digits = 0; digits < 6; digits++) {
        struct combination rounded = sum;
        for (int k = 0; k < sample->model->solved_count; k++)
            rounded.weights[k] =
                digits || fabs(sum.weights[k]) > 10
                    ? strtod(number_digits(sum.weights[k], int_max(1, digits)).text, NULL)
                    : round(sum.weights[k]);
        rounded = judged(sample, rounded);
        if (rounded.tightness < simpler * sum.tightness)
            return rounded;
    }
    return sum;
}

/* From all the unknowns, drops one at a time for as long as the rest are fixed nearly as well. */
static struct combination find_sum(const struct sample *sample, bool logarithmic)
{
    unsigned all = 0;
    for (int k = 0; k < sample->model->solved_count; k++)
        all |= !logarithmic || keeps_its_sign(sample, k) ? 1U << k : 0;
    if (__builtin_popcount(all) < 2)
        return (struct combination){.tightness = INFINITY};
    struct combination best = fit_sum(sample, all, logarithmic);
    for (int k = LIMIT_UNKNOWNS - 1; k >= 0 && best.tightness < tight; k--) {
        if (!(best.involved >> k & 1) || __builtin_popcount(best.involved) == 2)
            continue;
        const struct combination fewer = fit_sum(sample, best.involved & ~(1U << k), logarithmic);
        best = fewer.tightness < fmin(tight, 5 * best.tightness) ? fewer : best;
    }
    return best.tightness < tight ? round_weights(sample, best) : best;
}

/* The unknowns of a node, if it is made of parameters alone; else none. */
static unsigned unknowns_of(const struct model *model, expr_id id)
{
    symbol_set uses = model->equation.pool.nodes[id].uses;
    unsigned involved = 0;
    for (int k = 0; k < model->solved_count; k++)
        involved |= uses & SYMBOL_BIT(SYMBOL_PARAMETER + model->unknowns[k]) ? 1U << k : 0;
    for (int i = 0; i < PARAMETER_SLOTS; i++)
        uses &= ~SYMBOL_BIT(SYMBOL_PARAMETER + i);
    return uses ? 0 : involved;
}

/* A node comes after its parts, so the smallest formula that will do is kept. */
static struct combination find_formula(const struct sample *sample)
{
    struct combination best = {.tightness = INFINITY};
    for (expr_id id = 0; id < sample->model->equation.pool.count; id++) {
        const unsigned involved = unknowns_of(sample->model, id);
        if (__builtin_popcount(involved) < 2)
            continue;
        const struct combination own =
            judged(sample, (struct combination){.formula = id, .involved = involved});
        best = simpler * own.tightness < best.tightness ? own : best;
    }
    return best;
}

static void write_sum(struct text *out, const struct model *model, const struct combination *sum)
{
    for (int k = 0, written = 0; k < model->solved_count; k++) {
        const double weight = sum->weights[k];
        const struct number size = number_digits(fabs(weight), 6);
        if (weight == 0)
            continue;
        if (written++)
            text_add(out, sum->logarithmic ? (weight < 0 ? "/" : "*") : weight < 0 ? " - " : " + ");
        if (fabs(weight) == 1)
            text_add(out, model_unknown(model, k)->name);
        else if (sum->logarithmic)
            text_format(out, "%s^%s", model_unknown(model, k)->name, size.text);
        else
            text_format(out, "%s*%s", size.text, model_unknown(model, k)->name);
    }
}

static void write_value(struct text *out, const struct sample *sample,
                        const struct combination *combination)
{
    double sign = 1;
    for (int k = 0; k < sample->model->solved_count; k++)
        sign *= value_of(sample, 0, k, false) < 0 && fmod(combination->weights[k], 2) != 0 ? -1 : 1;
    for (int n = 0; n < sample->count; n++) {
        const double value = combine(sample, combination, n, false);
        sample->values[n] = combination->logarithmic ? sign * exp(value) : value;
    }
    const double mean = gsl_stats_mean(sample->values, 1, (size_t)sample->count),
                 sd = gsl_stats_sd_m(sample->values, 1, (size_t)sample->count, mean);
    text_format(out, " = %s ± %s", number_within(mean, 10 * sd).text,
                number_within(sd, 10 * sd).text);
}

void ridge_name(struct text *out, const struct model *model, const double *draws, int count,
                unsigned *involved)
{
    const struct sample sample = {model, draws, count, NEW(double, count)};
    struct combination best = find_formula(&sample);
    for (int logarithmic = 1; logarithmic >= 0; logarithmic--) {
        const struct combination sum = find_sum(&sample, logarithmic);
        best = simpler * sum.tightness < best.tightness ||
                       (best.tightness >= tight && sum.tightness < tight)
                   ? sum
                   : best;
    }
    *involved = best.tightness < tight ? best.involved : 0;
    if (*involved && best.formula != EXPR_NONE)
        model_print(out, model, best.formula);
    else if (*involved)
        write_sum(out, model, &best);
    if (*involved)
        write_value(out, &sample, &best);
    free(sample.values);
}
