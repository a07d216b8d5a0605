/* Do the residuals run in x or t? Declared in check/residuals.h.
 *
 * Points are laid out in lines: along x at each time, and along t at each position, within one
 * quantity. If the noise is independent, the products of neighbours have independent signs whatever
 * their sizes, so their sum over its own norm has tails no heavier than a normal's, for any law,
 * design or number of rows. */
#include "base/memory.h"
#include "check/residuals.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { LONGEST_LAG = 400 };

/* Chance passes it once in 100 in each of two directions; 5 false warnings in 100 are allowed. */
static const double significant = 2.33;
/* Several quantities are also tried singly, and share this chance in each direction. */
static const double chance_in_quantities = 0.005;
/* Many rows expose runs too faint to matter. Intervals within this factor are right enough. */
static const double harmless_narrowness = 1.2;

/* A point, with its replicates merged. */
struct bead {
    int quantity;
    double line, place; /* which line it is on, and where */
    double score;
};

/* The points that are looked at. */
struct view {
    const struct observations *observations;
    const double *scores, *merged; /* of each observation, and of each point */
    int quantity;                  /* or EVERY_QUANTITY */
    double significant;
};

static bool shows(const struct view *view, int point)
{
    return view->quantity == EVERY_QUANTITY ||
           view->observations->quantity[point] == view->quantity;
}

struct runs {
    int pairs;       /* of neighbours */
    double evidence; /* in standard deviations; 0 unless significant */
    double correlation;
    double inflation; /* of the variance of a mean */
};

static int by_line_and_place(const void *first, const void *second)
{
    const struct bead *a = first, *b = second;
    if (a->quantity != b->quantity)
        return a->quantity - b->quantity;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static struct runs without_runs(struct runs runs)
{
    return (struct runs){runs.pairs, 0, 0, 1};
}

struct products {
    double sum, squares;
    int count;
};

static struct products products_at_lag(const struct bead *beads, int count, int lag)
{
    struct products products = {0};
    for (int i = lag; i < count; i++)
        if (beads[i].line == beads[i - lag].line && beads[i].quantity == beads[i - lag].quantity) {
            const double product = beads[i].score * beads[i - lag].score;
            products.sum += product;
            products.squares += product * product;
            products.count++;
        }
    return products;
}

/* Autocorrelations are summed until they reach zero, as for a chain's effective size. */
static struct runs find_runs(struct bead *beads, int count, double needed)
{
    qsort(beads, (size_t)count, sizeof *beads, by_line_and_place);
    const double total = products_at_lag(beads, count, 0).sum;
    const struct products neighbours = products_at_lag(beads, count, 1);
    struct runs runs = {neighbours.count, neighbours.sum / sqrt(neighbours.squares), 0, 1};
    if (!(runs.evidence > needed))
        return without_runs(runs);
    runs.correlation = fmin(1, neighbours.sum / neighbours.count / (total / count));
    for (int lag = 1; lag <= LONGEST_LAG; lag++) {
        const double sum = products_at_lag(beads, count, lag).sum;
        if (sum <= 0)
            break;
        runs.inflation += 2 * sum / total;
    }
    return runs;
}

enum direction { ALONG_X, ALONG_T, ALONG_STRIPS };

/* Scattered points share neither x nor t. They are cut into strips of time, as many as there are
 * points in each, so that neighbours along x in a strip are near in both. */
static struct runs runs_along(const struct view *view, enum direction direction)
{
    const struct observations *observations = view->observations;
    int count = 0, points[LIMIT_QUANTITIES] = {0}, passed[LIMIT_QUANTITIES] = {0};
    for (int i = 0; i < observations->point_count; i++)
        points[observations->quantity[i]]++;
    struct bead *beads = NEW(struct bead, observations->point_count);
    for (int i = 0; i < observations->point_count; i++) {
        if (!shows(view, i))
            continue;
        const double x = observations->x[i], score = view->merged[i];
        const int quantity = observations->quantity[i],
                  time = observations_time_of(observations, i);
        const int line = direction == ALONG_STRIPS
                             ? passed[quantity]++ / (int)ceil(sqrt(points[quantity]))
                             : time;
        beads[count++] = direction == ALONG_T ? (struct bead){quantity, x, time, score}
                                              : (struct bead){quantity, line, x, score};
    }
    const struct runs runs = find_runs(beads, count, view->significant);
    free(beads);
    return runs;
}

struct spread {
    int count;
    double mean_square;
};

/* `points` has the point of each value; NULL if there is a value for each point. */
static struct spread spread_of(const struct view *view, const double *values, const int *points,
                               int count)
{
    struct spread spread = {0};
    for (int i = 0; i < count; i++)
        if (shows(view, points ? points[i] : i)) {
            spread.mean_square += values[i] * values[i];
            spread.count++;
        }
    spread.mean_square /= spread.count;
    return spread;
}

/* A score of unit variance for each point. Free the result. */
static double *merge_replicates(const struct observations *observations, const double *scores)
{
    double *merged = NEW(double, observations->point_count);
    int *replicates = NEW(int, observations->point_count);
    for (int i = 0; i < observations->count; i++) {
        merged[observations->point[i]] += scores[i];
        replicates[observations->point[i]]++;
    }
    for (int i = 0; i < observations->point_count; i++)
        merged[i] /= sqrt(replicates[i]);
    free(replicates);
    return merged;
}

static struct pattern pattern_in(const struct view *view)
{
    const struct observations *observations = view->observations;
    const struct spread points = spread_of(view, view->merged, NULL, observations->point_count),
                        rows =
                            spread_of(view, view->scores, observations->point, observations->count);
    struct runs x = runs_along(view, ALONG_X), t = runs_along(view, ALONG_T);
    /* Runs in one direction leave fewer independent pairs in the other. */
    struct runs *weaker = x.evidence < t.evidence ? &x : &t, *stronger = weaker == &x ? &t : &x;
    if (weaker->evidence < view->significant * sqrt(stronger->inflation))
        *weaker = without_runs(*weaker);
    double inflation = x.inflation * t.inflation;
    if (2 * (x.pairs + t.pairs) < points.count) {
        x = t = runs_along(view, ALONG_STRIPS);
        inflation = x.inflation;
    }
    /* Residuals far under sigma do no harm by running. What is over sigma, `fit` reports. */
    const double variance = points.mean_square / fmax(1, rows.mean_square);
    const double narrowness = sqrt(inflation * variance);
    const bool matters = narrowness > harmless_narrowness;
    return (struct pattern){matters && x.evidence > 0, matters && t.evidence > 0,
                            fmax(x.correlation, t.correlation), narrowness, view->quantity};
}

struct pattern pattern_measure(const struct residuals *residuals)
{
    const struct observations *observations = &residuals->model->observations;
    const int quantities = residuals->model->quantity_count;
    double *scores = fit_scores(residuals), *merged = merge_replicates(observations, scores);
    struct view view = {observations, scores, merged, EVERY_QUANTITY, significant};
    struct pattern worst = pattern_in(&view);
    view.significant = gsl_cdf_ugaussian_Qinv(chance_in_quantities / quantities);
    for (view.quantity = 0; view.quantity < quantities; view.quantity++) {
        const int rows = residuals->model->quantities[view.quantity].count;
        if (rows == 0 || rows == observations->count)
            continue;
        const struct pattern own = pattern_in(&view);
        if ((own.in_x || own.in_t) &&
            (!(worst.in_x || worst.in_t) || own.narrowness > worst.narrowness))
            worst = own;
    }
    free(scores);
    free(merged);
    return worst;
}
