#include "plot/pairs.h"

#include "base/memory.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { MOST_DRAWS = 2000 };
/* Of a cell, on each side. */
static const double margin = 0.1;
/* A pair that is correlated more than this stands out. */
static const double strong = 0.7;

static void add_text(struct figure *figure, enum ink ink, const char *label, double x, double y)
{
    figure_add_xy(figure, (struct series){.kind = SERIES_TEXT, .ink = ink, .unlisted = true}, label,
                  &x, &y, 1);
}

/* The rare draw beyond the axis is left out. */
static double place_in_cell(const struct axis *axis, double value, double start)
{
    const double share = (value - axis->low) / (axis->high - axis->low);
    return share >= 0 && share <= 1 ? start + margin + (1 - 2 * margin) * share : NAN;
}

struct figure plot_pairs(const struct run_view *view, int first, int count, int points)
{
    const struct model *model = view->run->model;
    struct figure figure = count < model->unknown_count
                               ? figure_new("pairs", "pairs of unknowns %d to %d of %d", first + 1,
                                            first + count, model->unknown_count)
                               : figure_new("pairs", "pairs: draws below, correlations above");
    struct draws draws[LIMIT_UNKNOWNS] = {{0}};
    struct axis axes[LIMIT_UNKNOWNS] = {{.bare = true}};
    figure.x = figure.y = (struct axis){.bare = true, .high = count};
    for (int j = 0; j < count; j++) {
        draws[j] = draws_gather(view->run, view->until, first + j, MOST_DRAWS);
        draws_span(&axes[j], view->run, first + j);
        add_text(&figure, INK_ACCENT, axes[j].label, j + 0.5, count - j - 0.5);
        for (int k = 0; k < j && draws[j].count > 1; k++) {
            const double correlation = gsl_stats_correlation(draws[j].values, 1, draws[k].values, 1,
                                                             (size_t)draws[j].count);
            char *label = string_format("%s against %s", axes[j].label, axes[k].label),
                 *figures = string_format("%+.2f", correlation);
            const bool stands_out = fabs(correlation) > strong;
            struct series *cloud =
                figure_add(&figure,
                           (struct series){.kind = SERIES_POINTS,
                                           .ink = stands_out ? INK_WARNING : INK_NUMERIC,
                                           .unlisted = true},
                           label, int_min(points, draws[j].count));
            for (int i = 0; i < cloud->count; i++) {
                const int n = i * draws[j].count / cloud->count;
                cloud->x[i] = place_in_cell(&axes[k], draws[k].values[n], k);
                cloud->y[i] = place_in_cell(&axes[j], draws[j].values[n], count - j - 1);
            }
            if (isfinite(correlation))
                add_text(&figure, stands_out ? INK_WARNING : INK_FAINT, figures, j + 0.5,
                         count - k - 0.5);
            free(label);
            free(figures);
        }
    }
    for (int j = 0; j < count; j++)
        free(draws[j].values);
    return figure;
}
