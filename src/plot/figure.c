#include "plot/figure.h"

#include "base/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct figure figure_new(const char *name, const char *title_format, ...)
{
    struct figure figure = {0};
    snprintf(figure.name, sizeof figure.name, "%s", name);
    va_list values;
    va_start(values, title_format);
    vsnprintf(figure.title, sizeof figure.title, title_format, values);
    va_end(values);
    return figure;
}

void figure_free(struct figure *figure)
{
    for (int i = 0; i < figure->count; i++)
        free(figure->series[i].x);
    free(figure->series);
    free(figure->message);
    *figure = (struct figure){0};
}

void axis_label(struct axis *axis, const char *label)
{
    const size_t room = sizeof axis->label - sizeof "…";
    size_t length = strlen(label);
    const bool cut = length >= sizeof axis->label;
    if (cut)
        for (length = room; length > 0 && (label[length] & 0xC0) == 0x80;) /* between characters */
            length--;
    snprintf(axis->label, sizeof axis->label, "%.*s%s", (int)length, label, cut ? "…" : "");
}

struct series *figure_add(struct figure *figure, struct series look, const char *label, int count)
{
    snprintf(look.label, sizeof look.label, "%s", label);
    look.count = count;
    look.x = NEW(double, 3 * count);
    look.y = look.x + count;
    look.upper = look.y + count;
    figure->series = RESIZE(struct series, figure->series, figure->count + 1);
    figure->series[figure->count] = look;
    return &figure->series[figure->count++];
}

struct series *figure_add_xy(struct figure *figure, struct series look, const char *label,
                             const double *x, const double *y, int count)
{
    struct series *series = figure_add(figure, look, label, count);
    doubles_copy(series->x, x, count);
    doubles_copy(series->y, y, count);
    return series;
}

void figure_add_rule(struct figure *figure, struct series look, const char *label, double value)
{
    const double none = NAN;
    figure_add_xy(figure, look, label, look.kind == SERIES_MARK ? &value : &none,
                  look.kind == SERIES_MARK ? &none : &value, 1);
}

/* Marching squares: appends the segments that cross a square, each followed by a break. */
static void trace_square(const double *field, int side, int column, int row, double level,
                         struct series *line)
{
    static const int corner_x[] = {0, 1, 1, 0, 0}, corner_y[] = {0, 0, 1, 1, 0};
    for (int edge = 0, found = 0; edge < 4; edge++) {
        const double from = field[(row + corner_y[edge]) * side + column + corner_x[edge]];
        const double to = field[(row + corner_y[edge + 1]) * side + column + corner_x[edge + 1]];
        if ((from < level) == (to < level))
            continue;
        const double share = (level - from) / (to - from);
        const bool ends = ++found % 2 == 0;
        if (line->x) {
            line->x[line->count] =
                column + corner_x[edge] + share * (corner_x[edge + 1] - corner_x[edge]);
            line->y[line->count] =
                row + corner_y[edge] + share * (corner_y[edge + 1] - corner_y[edge]);
        }
        if (line->x && ends)
            line->x[line->count + 1] = line->y[line->count + 1] = NAN;
        line->count += 1 + ends;
    }
}

static void trace(const double *field, int side, const double *levels, int level_count,
                  struct series *line)
{
    line->count = 0;
    for (int i = 0; i < level_count; i++)
        for (int row = 0; row + 1 < side; row++)
            for (int column = 0; column + 1 < side; column++)
                trace_square(field, side, column, row, levels[i], line);
}

void figure_add_contours(struct figure *figure, struct series look, const char *label,
                         const double *field, int side, const double *levels, int level_count)
{
    struct series counted = {0};
    trace(field, side, levels, level_count, &counted);
    struct series *line = figure_add(figure, look, label, counted.count);
    trace(field, side, levels, level_count, line);
    for (int i = 0; i < line->count; i++) {
        line->x[i] = figure->x.low + (figure->x.high - figure->x.low) * line->x[i] / (side - 1);
        line->y[i] = figure->y.low + (figure->y.high - figure->y.low) * line->y[i] / (side - 1);
    }
}

struct figure *sheet_add(struct sheet *sheet, struct figure figure, struct rect place)
{
    sheet->figures = RESIZE(struct figure, sheet->figures, sheet->count + 1);
    sheet->places = RESIZE(struct rect, sheet->places, sheet->count + 1);
    sheet->figures[sheet->count] = figure;
    sheet->places[sheet->count] = place;
    return &sheet->figures[sheet->count++];
}

void sheet_draw(struct canvas *canvas, const struct sheet *sheet)
{
    for (int i = 0; i < sheet->count; i++)
        figure_draw(canvas, sheet->places[i], &sheet->figures[i]);
}

void sheet_free(struct sheet *sheet)
{
    for (int i = 0; i < sheet->count; i++)
        figure_free(&sheet->figures[i]);
    free(sheet->figures);
    free(sheet->places);
    *sheet = (struct sheet){0};
}
