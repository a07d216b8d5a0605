/* Declared in plot/frame.h. */
#include "base/memory.h"
#include "plot/frame.h"

#include <string.h>

enum { RAMP_WIDTH = 12 };
/* A plot with fewer rows than this gives none to its legend, which is then cut. */
enum { FEWEST_SHARED_ROWS = 5 };

static int entry_width(const struct canvas *canvas, const struct series *series)
{
    if (series->unlisted || series->kind == SERIES_FIELD || series->kind == SERIES_TEXT)
        return 0;
    return (series->kind == SERIES_LINE ? SAMPLE_WIDTH : 1) +
           canvas_measure(canvas, series->label) + 2;
}

/* Draws the entries from `*next` on that fit in a strip, further apart if they can be. */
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

void legend_draw(struct canvas *canvas, struct rect border, struct rect *inside,
                 const struct figure *figure)
{
    int total = 1, next = 0;
    for (int i = 0; i < figure->count; i++)
        total += entry_width(canvas, &figure->series[i]);
    if (figure->series[0].kind == SERIES_FIELD)
        draw_ramp(canvas, border, &figure->series[0]);
    const bool takes_row = total > int_max(1, border.width) && inside->height >= FEWEST_SHARED_ROWS;
    if (!takes_row || total > inside->width)
        draw_entries(canvas, border, true, figure, &next);
    if (takes_row)
        draw_entries(canvas, rect_take_top(inside, 1), true, figure, &next);
}
