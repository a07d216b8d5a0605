/* A figure in cells: its frame and what is plotted in it.  Declared in plot/figure.h. */
#include "base/memory.h"
#include "plot/frame.h"
#include <string.h>

static void draw_message(struct canvas *canvas, struct rect inside, const char *message)
{
    const int width = int_min(int_min(inside.width - 2, 64), canvas_measure(canvas, message));
    const int rows = int_min(inside.height, canvas_paragraph_rows(canvas, width, message));
    canvas_paragraph(canvas,
                     (struct rect){inside.x + (inside.width - width) / 2,
                                   inside.y + (inside.height - rows) / 2, width, rows},
                     STYLE(INK_PLAIN), message);
}

/* Dotted ones go under the others. */
static void paint_kind(const struct painter *painter, const struct figure *figure,
                       enum series_kind kind)
{
    const struct series *end = figure->series + figure->count;
    for (const struct series *series = figure->series; series < end; series++)
        if (series->kind == kind && series->stroke == STROKE_DOTTED)
            paint_series(painter, series);
    for (const struct series *series = figure->series; series < end; series++)
        if (series->kind == kind && series->stroke != STROKE_DOTTED)
            paint_series(painter, series);
}

static void draw_plot(struct canvas *canvas, struct rect inside, const struct figure *figure)
{
    struct painter painter = {canvas, inside, scale_of(figure, ALONG_X), scale_of(figure, ALONG_Y),
                              figure->stale};
    axes_draw(&painter, figure);
    /* What fills goes under what is drawn with a pen. */
    static const enum series_kind order[] = {SERIES_FIELD, SERIES_BAND, SERIES_BARS,   SERIES_LEVEL,
                                             SERIES_MARK,  SERIES_LINE, SERIES_POINTS, SERIES_TEXT};
    for (int turn = 0; turn < COUNT_OF(order); turn++)
        paint_kind(&painter, figure, order[turn]);
    for (int i = 0; i < figure->count; i++)
        paint_tag(&painter, &figure->series[i]);
}

/* A number that is cut short would mislead, so blanks go first. */
static char *tightened(const char *title)
{
    struct text tight = {0};
    for (const char *at = title; *at; at++)
        text_add_bytes(&tight, at, *at != ' ');
    return text_take(&tight);
}

/* The fullest that fits. No row is free for the upright axis's name, so it follows the title. */
static char *title_of(const struct canvas *canvas, int width, const struct figure *figure)
{
    const char *own = figure->title;
    char *forms[] = {figure->hidden
                         ? string_format("%s · %d more: press %c", own, figure->hidden, figure->key)
                         : NULL,
                     figure->hidden ? string_format("%s · %d more", own, figure->hidden) : NULL,
                     figure->y.heading ? string_format("%s · %s", own, figure->y.label) : NULL,
                     string_copy(own)};
    char *title = NULL;
    for (int i = 0; i < COUNT_OF(forms); i++)
        if (!title && forms[i] && canvas_measure(canvas, forms[i]) + 4 <= width)
            title = forms[i];
        else
            free(forms[i]);
    if (title)
        return title;
    return strstr(own, " ± ") ? tightened(own) : string_copy(own);
}

void figure_draw(struct canvas *canvas, struct rect rect, const struct figure *figure)
{
    char *title = title_of(canvas, rect.width, figure);
    struct rect inside = canvas_box(canvas, rect, title);
    const int title_width = canvas_measure(canvas, title) + 2;
    free(title);
    if (inside.width < 4 || inside.height < 1)
        return;
    if (figure->message) {
        draw_message(canvas, inside, figure->message);
    } else if (figure->count > 0) {
        legend_draw(
            canvas,
            (struct rect){rect.x + title_width + 2, rect.y, rect.width - title_width - 3, 1},
            &inside, figure);
        draw_plot(canvas, inside, figure);
    }
    if (figure->stale)
        canvas_text(canvas, inside.x + int_max(0, inside.width - 8), inside.y, inside.width,
                    STYLE(INK_WARNING, .reverse = true), " stale ");
}
