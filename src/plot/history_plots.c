#include "plot/history_plots.h"

#include "base/memory.h"

static void add_position(struct figure *figure, const struct history *history, const double *values,
                         int position, struct series look, const char *label)
{
    struct series *series = figure_add(figure, look, label, HISTORY_TIMES);
    for (int i = 0; i < HISTORY_TIMES; i++) {
        series->x[i] = history->grid.times[i];
        series->y[i] = values[i * HISTORY_POSITIONS + position];
    }
}

struct figure plot_over_time(const struct history *history)
{
    struct figure figure = figure_new("over time", "u over time");
    figure.x.high = model_end_time(history->model);
    axis_label(&figure.x, "t");
    for (int place = 0; place < 4;
         place++) { /* at the paper's 0.1, 0.3, 0.5 and 0.7 of the domain */
        const int position = (2 * place + 1) * (HISTORY_POSITIONS - 1) / 10;
        char *label = string_format("x=%s", number_digits(history->grid.x[position], 3).text);
        add_position(&figure, history, history->u, position,
                     (struct series){.ink = INK_SERIES + (unsigned)place,
                                     .tag = 'A' + (uint32_t)place,
                                     .pinnable = true},
                     label);
        if (history->exact)
            add_position(
                &figure, history, history->exact, position,
                (struct series){.ink = INK_PLAIN, .stroke = STROKE_DASHED, .unlisted = place < 3},
                "exact");
        free(label);
    }
    return figure;
}

struct figure plot_heat_map(const struct history *history)
{
    struct figure figure = figure_new("heat map", "u over x and t ↑");
    plot_span_domain(&figure, history->model);
    figure.y.high = model_end_time(history->model);
    struct series *field =
        figure_add(&figure, (struct series){.kind = SERIES_FIELD, .columns = HISTORY_POSITIONS},
                   "u", HISTORY_POSITIONS * HISTORY_TIMES);
    for (int i = 0; i < field->count; i++) {
        field->x[i] = history->grid.x[i];
        field->y[i] = history->grid.times[i / HISTORY_POSITIONS];
        field->upper[i] = history->u[i];
    }
    return figure;
}
