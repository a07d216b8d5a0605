#include "check/diagnostics.h"

#include "base/memory.h"
#include "base/thread.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fft_halfcomplex.h>
#include <gsl/gsl_fft_real.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

struct traces {
    double *values;
    int chains, length;
};

/* Equal consecutive draws. A Metropolis chain is mostly these, so sorting them is far less work. */
struct stay {
    double value;
    int start, length;
};

static int size_of(const struct traces *series)
{
    return series->chains * series->length;
}

/* Each chain as two, without the middle draw of an odd one. */
static struct traces split(const double *draws, int chains, int length)
{
    const int half = length / 2;
    const struct traces halves = {NEW(double, 2 * chains * half), 2 * chains, half};
    for (int i = 0; i < halves.chains; i++)
        doubles_copy(halves.values + i * half, draws + i / 2 * length + i % 2 * (length - half),
                     half);
    return halves;
}

static int compare_stays(const void *left, const void *right)
{
    const double a = ((const struct stay *)left)->value, b = ((const struct stay *)right)->value;
    return (a > b) - (a < b);
}

static struct stay *sorted_stays(const double *values, int size, int *count)
{
    struct stay *stays = NEW(struct stay, size);
    *count = 0;
    for (int i = 0; i < size; i++) {
        if (i == 0 || values[i] != values[i - 1])
            stays[(*count)++] = (struct stay){values[i], i, 0};
        stays[*count - 1].length++;
    }
    qsort(stays, (size_t)*count, sizeof *stays, compare_stays);
    return stays;
}

/* Replaces each value by the normal score of its rank; ties share their mean rank. */
static void rank_normalise(const struct traces *series)
{
    const int size = size_of(series);
    int count = 0;
    struct stay *stays = sorted_stays(series->values, size, &count);
    for (int from = 0, to = 0, below = 0; from < count; from = to) {
        int tied = 0;
        for (; to < count && (to == from || stays[to].value == stays[from].value); to++)
            tied += stays[to].length;
        const double score =
            gsl_cdf_ugaussian_Pinv((below + (tied + 1) / 2.0 - 0.375) / (size + 0.25));
        for (int i = from; i < to; i++)
            doubles_fill(series->values + stays[i].start, score, stays[i].length);
        below += tied;
    }
    free(stays);
}

struct variances {
    double within, pooled;
};

/* Centres each chain on its mean. */
static struct variances centre(const struct traces *series)
{
    const int length = series->length;
    double *means = NEW(double, series->chains);
    double squares = 0;
    for (int chain = 0; chain < series->chains; chain++) {
        double *values = series->values + chain * length;
        const double first = values[0]; /* so that a constant chain centres to exactly zero */
        double sum = 0;
        for (int i = 0; i < length; i++)
            sum += values[i] - first;
        means[chain] = first + sum / length;
        for (int i = 0; i < length; i++) {
            values[i] -= means[chain];
            squares += values[i] * values[i];
        }
    }
    const double within = squares / series->chains / (length - 1);
    const double between = gsl_stats_variance(means, 1, (size_t)series->chains);
    free(means);
    return (struct variances){within, within * (length - 1) / length + between};
}

static double scale_reduction(struct variances variances)
{
    return sqrt(variances.pooled / variances.within);
}

/* The next size whose only factors are 2, 3 and 5, which GSL transforms fastest. */
static int smooth_size(int size)
{
    for (;; size++) {
        int rest = size;
        for (int factor = 2; factor <= 5; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return size;
    }
}

/* The centred chains' mean autocovariance at the first `lags` lags; free the result. The transform
 * is linear, so the power spectra are summed and only one is transformed back. */
static double *autocovariance(const struct traces *series, int lags)
{
    const int size = smooth_size(series->length + lags);
    gsl_fft_real_wavetable *forward = gsl_fft_real_wavetable_alloc((size_t)size);
    gsl_fft_halfcomplex_wavetable *backward = gsl_fft_halfcomplex_wavetable_alloc((size_t)size);
    gsl_fft_real_workspace *workspace = gsl_fft_real_workspace_alloc((size_t)size);
    double *power = NEW(double, size), *padded = NEW(double, size);
    const double scale = 1.0 / size_of(series);
    for (int chain = 0; chain < series->chains; chain++) {
        doubles_copy(padded, series->values + chain * series->length, series->length);
        doubles_fill(padded + series->length, 0, size - series->length);
        gsl_fft_real_transform(padded, 1, (size_t)size, forward, workspace);
        for (int i = 0; i < size; i++) /* real parts are at 0 and the odd places */
            power[i > 0 && i % 2 == 0 ? i - 1 : i] += padded[i] * padded[i] * scale;
    }
    gsl_fft_halfcomplex_inverse(power, 1, (size_t)size, backward, workspace);
    free(padded);
    gsl_fft_real_workspace_free(workspace);
    gsl_fft_halfcomplex_wavetable_free(backward);
    gsl_fft_real_wavetable_free(forward);
    return power;
}

/* Geyer's initial monotone sequence: pairs of autocorrelations are summed while they stay positive,
 * each no larger than the last. NaN if that takes more than `lags` lags. */
static double integrated_time(const struct traces *series, struct variances variances, int lags)
{
    double *covariance = autocovariance(series, lags);
    double time = NAN, sum = 0, cap = INFINITY;
    for (int lag = 0; lag + 1 < lags; lag += 2) {
        const double even = lag ? 1 - (variances.within - covariance[lag]) / variances.pooled : 1;
        const double pair = even + 1 - (variances.within - covariance[lag + 1]) / variances.pooled;
        if (!(pair > 0) || lag >= series->length - 5) {
            time = 2 * sum - 1 + (even > 0 || pair >= 0 ? even : 0);
            break;
        }
        cap = real_min(cap, pair);
        sum += cap;
    }
    free(covariance);
    return time;
}

static double centred_size(const struct traces *series, struct variances variances)
{
    if (series->length < 6 || !(variances.pooled > 0))
        return NAN;
    /* Chains that mix need few lags, and so little padding. */
    double time = integrated_time(series, variances, series->length / 8);
    if (isnan(time))
        time = integrated_time(series, variances, series->length);
    return size_of(series) / fmax(time, 1 / log10(size_of(series)));
}

double effective_size(const double *draws, int chains, int length)
{
    const struct traces halves = split(draws, chains, length);
    const double size = length < 4 ? NAN : centred_size(&halves, centre(&halves));
    free(halves.values);
    return size;
}

/* The first three need nothing of each other; the rest need the quantiles. All but the first are
 * a pass over the split chains, each transformed in its own way. */
enum job { JOB_LOCATE, JOB_BULK, JOB_MEAN, JOB_FOLDED, JOB_LOW_TAIL, JOB_HIGH_TAIL, JOB_COUNT };

struct jobs {
    struct task task;
    const double *draws;
    int chains, length;
    struct summary *summary;
    pthread_mutex_t locating;
    bool located;
    double size[JOB_COUNT], rhat[JOB_COUNT];
};

static void find_quantiles(const double *draws, int size, struct summary *summary)
{
    int count = 0;
    struct stay *stays = sorted_stays(draws, size, &count);
    double *sorted = NEW(double, size);
    for (int i = 0, at = 0; i < count; at += stays[i++].length)
        doubles_fill(sorted + at, stays[i].value, stays[i].length);
    double *const quantiles[] = {&summary->q05, &summary->q50, &summary->q95};
    static const double levels[] = {0.05, 0.5, 0.95};
    for (int i = 0; i < COUNT_OF(levels); i++) {
        /* Between tied draws, interpolation must not round off the tie: the tail ESS compares with
         * it. */
        const int below = (int)(levels[i] * (size - 1));
        *quantiles[i] =
            real_clamp(gsl_stats_quantile_from_sorted_data(sorted, 1, (size_t)size, levels[i]),
                       sorted[below], sorted[int_min(below + 1, size - 1)]);
    }
    free(sorted);
    free(stays);
}

/* The first job to come here does the work, and the others wait for it. */
static void locate(struct jobs *jobs)
{
    const int size = jobs->chains * jobs->length;
    struct summary *summary = jobs->summary;
    pthread_mutex_lock(&jobs->locating);
    if (!jobs->located) {
        summary->mean = gsl_stats_mean(jobs->draws, 1, (size_t)size);
        summary->sd = size > 1 ? gsl_stats_sd_m(jobs->draws, 1, (size_t)size, summary->mean) : NAN;
        find_quantiles(jobs->draws, size, summary);
    }
    jobs->located = true;
    pthread_mutex_unlock(&jobs->locating);
}

static void run_job(struct task *task, int job)
{
    struct jobs *jobs = (struct jobs *)task;
    const struct summary *summary = jobs->summary;
    const bool needs_quantile = job == JOB_FOLDED || job == JOB_LOW_TAIL || job == JOB_HIGH_TAIL;
    if (job == JOB_LOCATE || needs_quantile)
        locate(jobs);
    if (job == JOB_LOCATE)
        return;
    const struct traces halves = split(jobs->draws, jobs->chains, jobs->length);
    for (int i = 0; needs_quantile && i < size_of(&halves); i++)
        halves.values[i] =
            job == JOB_FOLDED
                ? fabs(halves.values[i] - summary->q50)
                : halves.values[i] <= (job == JOB_LOW_TAIL ? summary->q05 : summary->q95);
    if (job == JOB_BULK || job == JOB_FOLDED)
        rank_normalise(&halves);
    const struct variances variances = centre(&halves);
    jobs->rhat[job] = scale_reduction(variances);
    jobs->size[job] = job == JOB_FOLDED ? NAN : centred_size(&halves, variances);
    free(halves.values);
}

struct summary summarise(const double *draws, int chains, int length, int threads)
{
    struct summary summary = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    if (length == 0)
        return summary;
    struct jobs jobs = {.task = {run_job},
                        .draws = draws,
                        .chains = chains,
                        .length = length,
                        .summary = &summary,
                        .locating = PTHREAD_MUTEX_INITIALIZER};
    thread_for_each(&jobs.task, length < 4 ? JOB_LOCATE + 1 : JOB_COUNT, threads);
    pthread_mutex_destroy(&jobs.locating);
    if (length < 4)
        return summary;
    summary.mcse = summary.sd / sqrt(jobs.size[JOB_MEAN]);
    summary.autocorrelation_time = chains * length / jobs.size[JOB_MEAN];
    summary.ess_bulk = jobs.size[JOB_BULK];
    if (!isunordered(jobs.size[JOB_LOW_TAIL], jobs.size[JOB_HIGH_TAIL]))
        summary.ess_tail = fmin(jobs.size[JOB_LOW_TAIL], jobs.size[JOB_HIGH_TAIL]);
    if (!isunordered(jobs.rhat[JOB_BULK], jobs.rhat[JOB_FOLDED]))
        summary.rhat = fmax(jobs.rhat[JOB_BULK], jobs.rhat[JOB_FOLDED]);
    return summary;
}
