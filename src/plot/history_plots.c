#include "plot/history_plots.h"

#include "base/memory.h"

static void add_position(struct figure *figure, const struct history *history, const double *values,
                         int field, int position, struct series look, const char *label)
{
    struct series *series = figure_add(figure, look, label, HISTORY_TIMES);
    for (int i = 0; i < HISTORY_TIMES; i++) {
        series->x[i] = history->grid.times[i];
        series->y[i] = values[history_index(history, i, field, position)];
    }
}

struct figure plot_over_time(const struct history *history, int field)
{
    struct figure figure =
        plot_of_fields(history->model, "over time", FIELD_BIT(field), "", " over time");
    plot_against_time(&figure, history->model);
    plot_name_values(&figure, history->model, field);
    figure.x.low = 0;
    /* At the paper's 0.1, 0.3, 0.5 and 0.7 of the domain. */
    for (int place = 0; place < 4; place++) {
        const int position = (2 * place + 1) * (HISTORY_POSITIONS - 1) / 10;
        char *label = string_format("x=%s", number_digits(history->grid.x[position], 3).text);
        add_position(&figure, history, history->u, field, position, nth_curve_look(place), label);
        if (history->exact)
            add_position(
                &figure, history, history->exact, field, position,
                (struct series){.ink = INK_PLAIN, .stroke = STROKE_DASHED, .unlisted = place < 3},
                "exact");
        free(label);
    }
    return figure;
}

struct figure plot_heat_map(const struct history *history, int field)
{
    const struct model *model = history->model;
    struct figure figure =
        plot_of_fields(model, "heat map", FIELD_BIT(field), "", " over x and t ↑");
    figure.y.high = model_end_time(model);
    struct series *map =
        figure_add(&figure, (struct series){.kind = SERIES_FIELD, .columns = HISTORY_POSITIONS},
                   field_name(model, field), HISTORY_POSITIONS * HISTORY_TIMES);
    for (int i = 0; i < map->count; i++) {
        const int time = i / HISTORY_POSITIONS, position = i % HISTORY_POSITIONS;
        map->x[i] = history->grid.x[position];
        map->y[i] = history->grid.times[time];
        map->upper[i] = history->u[history_index(history, time, field, position)];
    }
    return figure;
}
