/* Declared in plot/frame.h. */
#include "base/memory.h"
#include "plot/frame.h"

#include <math.h>
#include <string.h>

/* From so many rows on, a long name of the x axis gets one to itself. */
enum { ROOMY_ROWS = 12 };
/* Of a row's four dots, one and a half lie on each side of its middle. */
static const double row_edge = 1.5 / 4;

static void label_row(const struct painter *painter, int row, const char *label, enum ink ink)
{
    const int axis = painter->area.x - 1, width = (int)strlen(label);
    canvas_text(painter->canvas, axis - width, row, width, STYLE(ink), label);
    canvas_put(painter->canvas, axis, row, U'┤', STYLE(INK_FAINT));
}

/* A level is drawn in the middle of its row, so the row is labelled with the level's own value, in
 * place of a tick's. Without `taken` this only measures. Returns the widest label. */
static int label_levels(const struct painter *painter, const struct figure *figure, bool *taken)
{
    int widest = 0;
    for (const struct series *series = figure->series; series < figure->series + figure->count;
         series++)
        for (int i = 0; series->kind == SERIES_LEVEL && i < series->count; i++) {
            const double place = scale_place(&painter->y, series->y[i]);
            if (!(place >= 0 && place <= 1))
                continue;
            const struct number label = scale_label(&painter->y, series->y[i]);
            const int row = paint_row(painter, place);
            widest = int_max(widest, (int)strlen(label.text));
            if (taken && !taken[row - painter->area.y])
                label_row(painter, row, label.text, painter->faded ? INK_FAINT : series->ink);
            if (taken)
                taken[row - painter->area.y] = true;
        }
    return widest;
}

static bool land_evenly(const struct painter *painter, const struct ticks *ticks)
{
    for (int i = 2; i < ticks->count && !painter->y.log; i++)
        if (paint_row(painter, ticks->place[i]) + paint_row(painter, ticks->place[i - 2]) !=
            2 * paint_row(painter, ticks->place[i - 1]))
            return false;
    return true;
}

/* On a scale that must stay as it is: the most that are as many rows apart. */
static struct ticks even_ticks(const struct painter *painter)
{
    struct ticks ticks;
    int most = int_clamp((painter->area.height + 3) / 3 + 1, 2, 8);
    do
        ticks = scale_ticks(&painter->y, most--);
    while (!land_evenly(painter, &ticks));
    return ticks;
}

static void draw_y_axis(struct painter *painter, const struct figure *figure)
{
    struct rect *area = &painter->area;
    struct ticks ticks;
    /* A field fills its axes exactly. */
    if (figure->series[0].kind == SERIES_FIELD || area->height < 2 ||
        !scale_snap(&painter->y, area->height, row_edge, &ticks))
        ticks = even_ticks(painter);
    const int margin = int_max(int_max(ticks.widest, label_levels(painter, figure, NULL)),
                               int_min(4, area->width / 8)) +
                       1;
    if (margin >= area->width / 2)
        return;
    rect_take_left(area, margin);
    canvas_fill(painter->canvas, (struct rect){area->x - 1, area->y, 1, area->height}, U'│',
                STYLE(INK_FAINT));
    bool *taken = NEW(bool, area->height + 1);
    label_levels(painter, figure, taken);
    for (int i = 0; i < ticks.count; i++) {
        const int row = paint_row(painter, ticks.place[i]);
        if (!taken[row - area->y])
            label_row(painter, row, ticks.label[i].text, INK_FAINT);
        taken[row - area->y] = true;
    }
    free(taken);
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

/* None starts before column `first`, or goes beyond `end`. */
static void draw_x_ticks(const struct painter *painter, struct rect row, int first, int end)
{
    struct ticks ticks = {0};
    for (int most = int_min(row.width / 8 + 1, 11); most > 0; most--) {
        ticks = scale_ticks(&painter->x, most);
        if (labels_fit(painter, row, &ticks))
            break;
    }
    for (int i = 0; i < ticks.count; i++) {
        const int start = label_start(painter, row, &ticks, i);
        if (start >= first && start + (int)strlen(ticks.label[i].text) <= end)
            canvas_text(painter->canvas, start, row.y, row.width, STYLE(INK_FAINT),
                        ticks.label[i].text);
    }
}

/* The x axis is named at the end of its ticks, or under them; not if the title starts with its
 * name. */
void axes_draw(struct painter *painter, const struct figure *figure)
{
    const char *name =
        string_starts(figure->title, figure->x.label) && figure->y.bare ? "" : figure->x.label;
    const int width = canvas_measure(painter->canvas, name);
    const bool apart = width > 8 && painter->area.height >= ROOMY_ROWS;
    const struct rect under = rect_take_bottom(&painter->area, apart);
    const struct rect row =
        rect_take_bottom(&painter->area, painter->area.height > 2 && !figure->x.bare);
    if (!figure->y.bare)
        draw_y_axis(painter, figure);
    if (!row.height)
        return;
    /* A short name fits in the corner, under the upright axis. */
    const int corner = painter->area.x - row.x - 1,
              shown = int_min(width, apart ? row.width : row.width * 2 / 5);
    const bool last = width > corner && !apart;
    const int start = apart  ? row.x + (row.width - shown) / 2
                      : last ? row.x + row.width - shown
                             : row.x + int_max(0, corner - 2 - width);
    if (width)
        canvas_text(painter->canvas, start, apart ? under.y : row.y, shown, STYLE(INK_PLAIN), name);
    draw_x_ticks(painter, row, width && !last && !apart ? start + width + 1 : row.x,
                 width && last ? start - 2 : row.x + row.width);
}
