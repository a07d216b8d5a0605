#include "plot/posterior_plots.h"

#include "base/memory.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { PRIOR_POINTS = 120 };

static const struct series truth_look = {.kind = SERIES_MARK, .ink = INK_PLAIN, .background = true};

static bool is_synthetic(const struct model *model)
{
    return !model->observations.values;
}

void plot_add_prior_and_truth(struct figure *figure, const struct model *model, int k)
{
    struct series *prior = figure_add(
        figure, (struct series){.ink = INK_PRIOR, .stroke = STROKE_DOTTED, .background = true},
        "prior", PRIOR_POINTS);
    for (int i = 0; i < PRIOR_POINTS; i++) {
        prior->x[i] = figure->x.low + (figure->x.high - figure->x.low) * (i + 0.5) / PRIOR_POINTS;
        prior->y[i] = exp(prior_log_density(&model_unknown(model, k)->prior, prior->x[i]));
    }
    if (is_synthetic(model))
        figure_add_rule(figure, truth_look, "truth", model->theta.value[model->unknowns[k]]);
}

void plot_add_true_point(struct figure *figure, const struct model *model, int across, int up)
{
    if (is_synthetic(model))
        figure_add_xy(
            figure,
            (struct series){
                .kind = SERIES_POINTS, .ink = INK_PLAIN, .glyph = 'T', .background = true},
            "truth", &model->theta.value[model->unknowns[across]],
            &model->theta.value[model->unknowns[up]], 1);
}

static const struct series version_looks[] = {{.ink = INK_NUMERIC, .pinnable = true},
                                              {.ink = INK_EXACT, .stroke = STROKE_DASHED}};

static const char *version_label(const struct comparison *comparison, enum version version)
{
    return version == VERSION_NUMERIC ? "numerical" : reference_name(comparison->reference);
}

static void span_posterior(struct axis *axis, const struct comparison *comparison, int k)
{
    axis->low = comparison->low[k];
    axis->high = comparison->high[k];
    axis_label(axis, model_unknown(comparison->model, k)->name);
}

struct figure plot_marginal(const struct comparison *comparison, int k)
{
    const char *name = model_unknown(comparison->model, k)->name;
    struct figure figure = figure_new(name, "p(%s)", name);
    figure.y = (struct axis){.from_zero = true, .bare = true};
    span_posterior(&figure.x, comparison, k);
    for (enum version v = 0; v < VERSION_COUNT; v++) {
        const struct density *curve = &comparison->versions[v].marginal[k];
        figure_add_xy(&figure, version_looks[v], version_label(comparison, v), curve->x, curve->y,
                      curve->count);
    }
    plot_add_prior_and_truth(&figure, comparison->model, k);
    return figure;
}

/* The densities above which these shares of the mass lie. */
static void find_levels(const double *joint, const double *shares, int count, double *levels)
{
    enum { SIZE = JOINT_SIDE * JOINT_SIDE };
    double *sorted = doubles_clone(joint, SIZE);
    doubles_sort(sorted, SIZE);
    const double total = gsl_stats_mean(sorted, 1, SIZE) * SIZE;
    for (int level = 0; level < count; level++) {
        int i = SIZE - 1;
        for (double mass = 0; i > 0 && mass < shares[level] * total; i--)
            mass += sorted[i];
        levels[level] = sorted[i];
    }
    free(sorted);
}

struct figure plot_contours(const struct comparison *comparison)
{
    static const double shares[] = {0.5, 0.95};
    const struct model *model = comparison->model;
    struct figure figure = figure_new("contours", "%s against %s: 50%%, 95%%",
                                      model_unknown(model, 1)->name, model_unknown(model, 0)->name);
    span_posterior(&figure.x, comparison, 0);
    span_posterior(&figure.y, comparison, 1);
    for (enum version v = 0; v < VERSION_COUNT; v++) {
        double levels[COUNT_OF(shares)];
        find_levels(comparison->versions[v].joint, shares, COUNT_OF(shares), levels);
        figure_add_contours(&figure, version_looks[v], version_label(comparison, v),
                            comparison->versions[v].joint, JOINT_SIDE, levels, COUNT_OF(shares));
    }
    plot_add_true_point(&figure, model, 0, 1);
    return figure;
}
