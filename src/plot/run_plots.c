#include "plot/run_plots.h"

#include "base/memory.h"
#include "plot/posterior_plots.h"
#include "plot/solution_plots.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { MOST_DRAWS = 200000, MOST_LIVE_DRAWS = 40000, JOINT_DRAWS = 1500, TRACED_CHAINS = 4 };

enum ink check_ink(enum check_state state)
{
    static const enum ink inks[] = {[CHECK_PASSED] = INK_GOOD,
                                    [CHECK_WARNS] = INK_WARNING,
                                    [CHECK_UNMADE] = INK_FAINT,
                                    [CHECK_FAILED] = INK_BAD};
    return inks[state];
}

struct draws draws_gather(const struct run *run, int until, int k, int most)
{
    const struct run_options *options = &run->model->run;
    const int from = until > options->burn_in ? options->burn_in : 0;
    const int stride = 1 + (int)((long)(until - from) * options->chains / most);
    struct draws draws = {NEW(double, ((until - from) / stride + 1) * options->chains), 0};
    for (int chain = 0; chain < options->chains; chain++)
        for (int i = from; i < until; i += stride)
            draws.values[draws.count++] = run_draw(run, chain, i)[k];
    return draws;
}

void draws_span(struct axis *axis, const struct run *run, int k)
{
    struct draws all = draws_gather(run, run_length(run), k, MOST_LIVE_DRAWS / 4);
    axis_label(axis, model_unknown(run->model, k)->name);
    if (all.count > 0) {
        const size_t count = (size_t)all.count;
        const double low = gsl_stats_select(all.values, 1, count, count / 1000),
                     high = gsl_stats_select(all.values, 1, count, count - 1 - count / 1000);
        const double margin =
            high - low > 1e-9 * fabs(high) ? (high - low) / 10 : fmax(fabs(high) / 1000, 1e-12);
        axis->low = fmax(low - margin, model_unknown(run->model, k)->prior.low);
        axis->high = fmin(high + margin, model_unknown(run->model, k)->prior.high);
    }
    free(all.values);
}

/* During the burn-in from a start of the user's, an axis takes in the way from there. */
static void span_the_way(struct axis *axis, const struct run_view *view, int k)
{
    const struct run_options *options = &view->run->model->run;
    if (!options->has_start || view->until > options->burn_in || !(axis->low < axis->high))
        return;
    const double margin = fabs(options->start[k] - (axis->low + axis->high) / 2) / 10;
    axis->low = fmin(axis->low, options->start[k] - margin);
    axis->high = fmax(axis->high, options->start[k] + margin);
}

static void add_histogram(struct figure *figure, const struct draws *draws, int bins,
                          struct series look, const char *label)
{
    const double low = figure->x.low, width = (figure->x.high - low) / bins;
    struct series *series = figure_add(figure, look, label, bins);
    for (int i = 0; i < bins; i++)
        series->x[i] = low + (i + 0.5) * width;
    for (int i = 0; i < draws->count; i++) {
        const double place = (draws->values[i] - low) / width;
        if (place >= 0 && place <= bins)
            series->y[int_min((int)place, bins - 1)] += 1 / (draws->count * width);
    }
}

/* The two points and the proposal of the view's iteration. With `up` at -1, over the bars. */
static void add_scene(struct figure *figure, const struct run_view *view, int across, int up)
{
    enum { MOVER, OTHER, TAKEN, REFUSED };
    static const struct series looks[] = {
        {.kind = SERIES_POINTS, .ink = INK_WARNING, .glyph = U'●', .background = true},
        {.kind = SERIES_POINTS, .ink = INK_PLAIN, .glyph = U'○', .background = true},
        {.kind = SERIES_POINTS, .ink = INK_GOOD, .glyph = U'◆', .background = true},
        {.kind = SERIES_POINTS, .ink = INK_BAD, .glyph = U'×', .background = true}};
    if (view->scene_chain < 0 || view->until < 1)
        return;
    const struct chain *chain = &view->run->chains[view->scene_chain];
    const struct step *step = &chain->steps[view->until - 1];
    const int order[] = {step->mover, !step->mover, 2};
    const char *labels[] = {"mover", "other",
                            step->on_tour    ? "on tour"
                            : step->accepted ? "accepted"
                                             : "rejected"};
    const double top = up < 0 ? doubles_norm(figure->series[0].y, figure->series[0].count) : 0;
    for (int i = 0; i < 3; i++) {
        const double *point = run_scene(view->run, view->scene_chain, view->until - 1, order[i]);
        const double x = real_clamp(point[across], figure->x.low, figure->x.high);
        const double y = up < 0 ? top * (i == TAKEN ? 0.95 : 0.7)
                                : real_clamp(point[up], figure->y.low, figure->y.high);
        const bool refused = i == TAKEN && !step->accepted && !step->on_tour;
        figure_add_xy(figure, looks[refused ? REFUSED : i], labels[i], &x, &y, 1);
    }
}

/* Where the mesh was refined at the view's very iteration. */
static void add_cause(struct figure *figure, const struct run_view *view, int k)
{
    const struct chain *chain =
        view->scene_chain < 0 ? NULL : &view->run->chains[view->scene_chain];
    for (int i = 0, shown = 0; chain && i < chain->event_count; i++)
        if (chain->events[i].iteration == view->until)
            figure_add_rule(figure,
                            (struct series){.kind = SERIES_MARK,
                                            .ink = INK_BAD,
                                            .background = true,
                                            .unlisted = shown++ > 0},
                            "refined", chain->events[i].point[k]);
}

static const char *forward_label(const struct run *run)
{
    return run->model->run.forward == FORWARD_EXACT ? "exact" : "numerical";
}

static bool shows_summary(const struct run_view *view)
{
    return view->run->phase == RUN_OVER && view->until == run_length(view->run) &&
           view->run->kept > 0;
}

struct figure plot_histogram(const struct run_view *view, int k, int bins)
{
    const struct run *run = view->run;
    const char *name = model_unknown(run->model, k)->name;
    const struct draws draws =
        draws_gather(run, view->until, k, shows_summary(view) ? MOST_DRAWS : MOST_LIVE_DRAWS);
    struct figure figure = figure_new(name, "%s, in burn-in", name);
    if (view->until > run->model->run.burn_in && draws.count > 1) {
        const double mean = shows_summary(view)
                                ? run->summaries[k].mean
                                : gsl_stats_mean(draws.values, 1, (size_t)draws.count);
        const double sd = shows_summary(view)
                              ? run->summaries[k].sd
                              : gsl_stats_sd_m(draws.values, 1, (size_t)draws.count, mean);
        figure = figure_new(name, "%s = %s ± %s", name, number_within(mean, sd).text,
                            number_within(sd, sd).text);
    }
    figure.y = (struct axis){.from_zero = true, .bare = true};
    draws_span(&figure.x, run, k);
    span_the_way(&figure.x, view, k);
    if (figure.x.low < figure.x.high) {
        const bool exact = run->model->run.forward == FORWARD_EXACT;
        add_histogram(&figure, &draws, bins,
                      (struct series){.kind = SERIES_BARS,
                                      .ink = exact ? INK_EXACT : INK_NUMERIC,
                                      .unlisted = !view->twin && !exact,
                                      .pinnable = true},
                      forward_label(run));
        if (view->twin) {
            const struct draws other =
                draws_gather(view->twin, run_length(view->twin), k, MOST_DRAWS);
            add_histogram(&figure, &other, bins,
                          (struct series){.ink = exact ? INK_NUMERIC : INK_EXACT},
                          forward_label(view->twin));
            free(other.values);
        }
        add_scene(&figure, view, k, -1);
        add_cause(&figure, view, k);
        plot_add_prior_and_truth(&figure, run->model, k);
    }
    free(draws.values);
    return figure;
}

static void add_refinements(struct figure *figure, const struct run_view *view)
{
    int count = 0;
    struct event *events = run_events(view->run, view->until, &count);
    struct series *marks = count ? figure_add(figure,
                                              (struct series){.kind = SERIES_POINTS,
                                                              .ink = INK_BAD,
                                                              .glyph = U'▼',
                                                              .background = true},
                                              "refined", count)
                                 : NULL;
    for (int i = 0; marks && i < count; i++) {
        marks->x[i] = events[i].iteration;
        marks->y[i] = figure->y.high;
    }
    free(events);
}

struct figure plot_trace(const struct run_view *view, int k, int points)
{
    const struct run *run = view->run;
    const struct summary *summary = &run->summaries[k];
    const struct run_options *options = &run->model->run;
    struct figure figure =
        shows_summary(view)
            ? figure_new("trace", "R-hat %s, ESS %s", number_within(summary->rhat, 0.01).text,
                         number_digits(round(summary->ess_bulk), 1).text)
            : figure_new("trace", "trace of %s", model_unknown(run->model, k)->name);
    draws_span(&figure.y, run, k);
    span_the_way(&figure.y, view, k);
    /* The axis grows in steps, so that a run's first iterations are not a speck. */
    figure.x.high = fmin(options->iterations, fmax(20, pow(4, ceil(log2(view->until + 1) / 2))));
    axis_label(&figure.x, "iteration");
    const int stride = (int)fmax(1, figure.x.high / int_max(1, points));
    for (int chain = 0; chain < int_min(options->chains, TRACED_CHAINS); chain++) {
        char *label = string_format("chain %d", chain + 1);
        struct series *trace = figure_add(
            &figure, (struct series){.ink = INK_SERIES + (unsigned)chain, .unlisted = true}, label,
            (view->until + stride - 1) / stride);
        for (int i = 0; i < trace->count; i++) {
            trace->x[i] = i * stride + 1;
            trace->y[i] = run_draw(run, chain, i * stride)[k];
        }
        free(label);
    }
    add_refinements(&figure, view);
    figure_add_rule(&figure,
                    (struct series){.kind = SERIES_MARK, .ink = INK_FAINT, .background = true},
                    "burn-in", options->burn_in);
    return figure;
}

struct figure plot_joint(const struct run_view *view, int across, int up)
{
    const struct model *model = view->run->model;
    const struct draws x = draws_gather(view->run, view->until, across, JOINT_DRAWS),
                       y = draws_gather(view->run, view->until, up, JOINT_DRAWS);
    struct figure figure = figure_new("joint", "%s against %s", model_unknown(model, up)->name,
                                      model_unknown(model, across)->name);
    draws_span(&figure.x, view->run, across);
    draws_span(&figure.y, view->run, up);
    span_the_way(&figure.x, view, across);
    span_the_way(&figure.y, view, up);
    figure_add_xy(&figure,
                  (struct series){.kind = SERIES_POINTS,
                                  .ink = INK_NUMERIC,
                                  .unlisted = view->scene_chain >= 0},
                  "draws", x.values, y.values, x.count);
    plot_add_true_point(&figure, model, across, up);
    add_scene(&figure, view, across, up);
    free(x.values);
    free(y.values);
    return figure;
}

static void add_band(struct figure *figure, const struct predictive *band,
                     const struct curve *curve, enum ink ink, const char *label)
{
    struct series *range =
        figure_add_xy(figure, (struct series){.kind = SERIES_BAND, .ink = ink}, label,
                      band->curves.along + curve->first, band->low + curve->first, curve->count);
    doubles_copy(range->upper, band->high + curve->first, curve->count);
}

/* `curve` is the first of the quantity's. */
static struct figure plot_traced_band(const struct run *run, const struct predictive *band,
                                      const struct curve *curve)
{
    const struct model *model = run->model;
    const int field = curve->quantity, count = model->quantities[field].sensor_count;
    struct figure figure = plot_of_fields(model, "predictive", FIELD_BIT(field), "",
                                          count > 1 ? " predicted, 90%" : " predicted");
    plot_against_time(&figure, model);
    for (int i = 0; i < count; i++) {
        char *label =
            count > 1 ? sensor_label(model, FIELD_BIT(field), field, i) : string_copy("90%");
        add_band(&figure, band, curve + i, count > 1 ? nth_curve_look(i).ink : INK_NUMERIC, label);
        free(label);
    }
    plot_add_readings(&figure, &(struct observed){model, run->data}, field, NAN,
                      (struct series){.ink = INK_DATA, .glyph = U'•'}, "data");
    return figure;
}

static struct figure plot_band_along_x(const struct run *run, const struct predictive *band,
                                       const struct curve *curve)
{
    const struct model *model = run->model;
    const bool named = fields_are_several(fields_drawn(model));
    char *after =
        string_format("%spredicted at t = %s", named ? " " : "", number_short(curve->at).text);
    struct figure figure =
        plot_of_fields(model, "predictive", named ? FIELD_BIT(curve->quantity) : 0, "", after);
    free(after);
    add_band(&figure, band, curve, INK_NUMERIC, "90%");
    plot_add_data(&figure, &(struct observed){model, run->data}, curve->quantity, curve->at,
                  (struct series){.ink = INK_DATA, .glyph = U'•'}, "data");
    return figure;
}

struct figure plot_predictive(const struct run *run, const struct predictive *band, int field)
{
    const struct curve *curve = band->curves.items;
    while (curve->quantity != field)
        curve++;
    struct figure figure =
        curve->over_time ? plot_traced_band(run, band, curve) : plot_band_along_x(run, band, curve);
    plot_name_values(&figure, run->model, field);
    return figure;
}
