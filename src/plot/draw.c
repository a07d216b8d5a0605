/* A figure in cells: its frame, legend and axes. Declared in plot/figure.h. */
#include "base/memory.h"
#include "plot/paint.h"

#include <string.h>

enum { RAMP_WIDTH = 12 };

static int entry_width(const struct canvas *canvas, const struct series *series)
{
    if (series->unlisted || series->kind == SERIES_FIELD)
        return 0;
    return (series->kind == SERIES_LINE ? SAMPLE_WIDTH : 1) +
           canvas_measure(canvas, series->label) + 2;
}

/* Draws the entries from `*next` on that fit in a strip of the frame, further apart if they can be.
 */
static void draw_entries(struct canvas *canvas, struct rect strip, bool at_right,
                         const struct figure *figure, int *next)
{
    int width = 1, entries = 0, end = *next;
    for (; end < figure->count && width + entry_width(canvas, &figure->series[end]) <= strip.width;
         end++) {
        width += entry_width(canvas, &figure->series[end]);
        entries += entry_width(canvas, &figure->series[end]) > 0;
    }
    if (entries == 0)
        return;
    const int spare = width + entries - 1 <= strip.width;
    width += spare * (entries - 1);
    int x = strip.x + (at_right ? strip.width - width : 0);
    canvas_fill(canvas, (struct rect){x++, strip.y, width, 1}, ' ', STYLE(INK_PLAIN));
    for (; *next < end; ++*next) {
        const struct series *series = &figure->series[*next];
        if (!entry_width(canvas, series))
            continue;
        x += paint_sample(canvas, x, strip.y, series) + 1;
        x += canvas_text(canvas, x, strip.y, width, STYLE(INK_PLAIN), series->label) + 1 + spare;
    }
}

static void draw_ramp(struct canvas *canvas, struct rect strip, const struct series *field)
{
    const struct scale scale = scale_of_field(field);
    const struct number low = number_digits(scale.low, 3), high = number_digits(scale.high, 3);
    const int width = (int)(strlen(low.text) + strlen(high.text)) + RAMP_WIDTH + 4;
    if (width > strip.width)
        return;
    int x = strip.x + strip.width - width;
    x += canvas_format(canvas, x, strip.y, width, STYLE(INK_PLAIN), " %s ", low.text);
    for (int i = 0; i < RAMP_WIDTH; i++)
        paint_heat(canvas, x++, strip.y, (i + 0.5) / RAMP_WIDTH, (i + 0.5) / RAMP_WIDTH);
    canvas_format(canvas, x, strip.y, width, STYLE(INK_PLAIN), " %s ", high.text);
}

/* Beside the title if all of it fits there, else along the bottom, else along both. The x axis is
 * named in the bottom right corner, unless the title starts with its name. */
static void draw_legend(struct canvas *canvas, struct rect rect, int title_width,
                        const struct figure *figure)
{
    const struct rect top = {rect.x + title_width + 2, rect.y, rect.width - title_width - 3, 1};
    struct rect bottom = {rect.x + 1, rect.y + rect.height - 1, rect.width - 2, 1};
    const int name_width = canvas_measure(canvas, figure->x.label) + 2;
    if (!string_starts(figure->title, figure->x.label) && 2 * name_width < bottom.width)
        bottom.width -= 1 + canvas_format(canvas, bottom.x + bottom.width - name_width, bottom.y,
                                          name_width, STYLE(INK_PLAIN), " %s ", figure->x.label);
    int total = 1, next = 0;
    for (int i = 0; i < figure->count; i++)
        total += entry_width(canvas, &figure->series[i]);
    if (figure->series[0].kind == SERIES_FIELD)
        draw_ramp(canvas, top, &figure->series[0]);
    if (total <= top.width || total > bottom.width)
        draw_entries(canvas, top, true, figure, &next);
    draw_entries(canvas, bottom, false, figure, &next);
}

static void draw_y_axis(const struct painter *painter, const struct ticks *ticks)
{
    const struct rect area = painter->area;
    canvas_fill(painter->canvas, (struct rect){area.x - 1, area.y, 1, area.height}, U'│',
                STYLE(INK_FAINT));
    for (int i = 0, previous = -1; i < ticks->count; i++) {
        const int row = paint_row(painter, ticks->place[i]);
        const int width = (int)strlen(ticks->label[i].text);
        if (row == previous)
            continue;
        previous = row;
        canvas_text(painter->canvas, area.x - 1 - width, row, width, STYLE(INK_FAINT),
                    ticks->label[i].text);
        canvas_put(painter->canvas, area.x - 1, row, U'┤', STYLE(INK_FAINT));
    }
}

/* Labels are centred on their ticks, except where that would leave the row. */
static int label_start(const struct painter *painter, struct rect row, const struct ticks *ticks,
                       int i)
{
    const int width = (int)strlen(ticks->label[i].text);
    return int_clamp(paint_column(painter, ticks->place[i]) - width / 2, row.x,
                     row.x + row.width - width);
}

static bool labels_fit(const struct painter *painter, struct rect row, const struct ticks *ticks)
{
    for (int i = 1; i < ticks->count; i++)
        if (label_start(painter, row, ticks, i) <
            label_start(painter, row, ticks, i - 1) + (int)strlen(ticks->label[i - 1].text) + 2)
            return false;
    return ticks->widest <= row.width;
}

static void draw_x_axis(const struct painter *painter, struct rect row)
{
    struct ticks ticks = {0};
    for (int most = int_min(row.width / 8 + 1, 11); most > 0; most--) {
        ticks = scale_ticks(&painter->x, most);
        if (labels_fit(painter, row, &ticks))
            break;
    }
    for (int i = 0; i < ticks.count; i++)
        canvas_text(painter->canvas, label_start(painter, row, &ticks, i), row.y, row.width,
                    STYLE(INK_FAINT), ticks.label[i].text);
}

static void draw_message(struct canvas *canvas, struct rect inside, const char *message)
{
    const int width = int_min(int_min(inside.width - 2, 64), canvas_measure(canvas, message));
    const int rows = int_min(inside.height, canvas_paragraph_rows(canvas, width, message));
    canvas_paragraph(canvas,
                     (struct rect){inside.x + (inside.width - width) / 2,
                                   inside.y + (inside.height - rows) / 2, width, rows},
                     STYLE(INK_PLAIN), message);
}

static void draw_plot(struct canvas *canvas, struct rect inside, const struct figure *figure)
{
    struct painter painter = {canvas, inside, scale_of(figure, ALONG_X), scale_of(figure, ALONG_Y),
                              figure->stale};
    const struct rect labels =
        rect_take_bottom(&painter.area, inside.height > 2 && !figure->x.bare);
    const struct ticks ticks =
        scale_ticks(&painter.y, int_clamp((painter.area.height + 3) / 3 + 1, 2, 8));
    const int margin = int_max(ticks.widest, int_min(4, inside.width / 8)) + 1;
    if (!figure->y.bare && margin < inside.width / 2) {
        rect_take_left(&painter.area, margin);
        draw_y_axis(&painter, &ticks);
    }
    if (labels.height)
        draw_x_axis(&painter, labels);
    /* What fills goes under what is drawn with a pen. */
    static const enum series_kind order[] = {SERIES_FIELD, SERIES_BAND, SERIES_BARS,   SERIES_LEVEL,
                                             SERIES_MARK,  SERIES_LINE, SERIES_POINTS, SERIES_TEXT};
    for (int turn = 0; turn < COUNT_OF(order); turn++)
        for (int layer = 0; layer < 2; layer++)
            for (int i = 0; i < figure->count; i++) {
                const struct series *series = &figure->series[i];
                if (series->kind == order[turn] &&
                    (series->stroke == STROKE_DOTTED) == (layer == 0))
                    paint_series(&painter, series);
            }
    for (int i = 0; i < figure->count; i++)
        paint_tag(&painter, &figure->series[i]);
}

/* No row is free for the name of the upright axis, so it follows the title where there is room. */
static char *title_of(const struct canvas *canvas, int width, const struct figure *figure)
{
    char *both = string_format("%s · %s", figure->title, figure->y.label);
    if (figure->y.heading && canvas_measure(canvas, both) + 4 <= width)
        return both;
    free(both);
    return string_copy(figure->title);
}

void figure_draw(struct canvas *canvas, struct rect rect, const struct figure *figure)
{
    char *title = title_of(canvas, rect.width, figure);
    const struct rect inside = canvas_box(canvas, rect, title);
    const int title_width = canvas_measure(canvas, title) + 2;
    free(title);
    if (inside.width < 4 || inside.height < 1)
        return;
    if (figure->message)
        draw_message(canvas, inside, figure->message);
    else if (figure->count > 0)
        draw_plot(canvas, inside, figure);
    if (!figure->message && figure->count > 0)
        draw_legend(canvas, rect, title_width, figure);
    if (figure->stale)
        canvas_text(canvas, inside.x + int_max(0, inside.width - 8), inside.y, inside.width,
                    STYLE(INK_WARNING, .reverse = true), " stale ");
}
