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
    return true;
}

/* The columns of the row of ticks that the axis's name leaves free. */
struct room {
    int first, end;
};

static bool label_shows(const struct painter *painter, struct rect row, const struct ticks *ticks,
                        int i, struct room free_columns)
{
    const int start = label_start(painter, row, ticks, i);
    return start >= free_columns.first &&
           start + (int)strlen(ticks->label[i].text) <= free_columns.end;
}

static struct ticks shown_x_ticks(const struct painter *painter, struct rect row, int most,
                                  struct room free_columns)
{
    const struct ticks all = scale_ticks(&painter->x, most);
    struct ticks shown = {0};
    for (int i = 0; i < all.count; i++)
        if (label_shows(painter, row, &all, i, free_columns)) {
            shown.place[shown.count] = all.place[i];
            shown.label[shown.count++] = all.label[i];
        }
    return shown;
}

/* The first and the last. */
static struct ticks outer_ticks(struct ticks ticks)
{
    if (ticks.count > 2) {
        ticks.place[1] = ticks.place[ticks.count - 1];
        ticks.label[1] = ticks.label[ticks.count - 1];
        ticks.count = 2;
    }
    return ticks;
}

/* As many as fit, about 8 columns apart. One tick shows no scale, so before it comes to that, two
 * are sought among less round values. */
static struct ticks choose_x_ticks(const struct painter *painter, struct rect row,
                                   struct room free_columns)
{
    for (int most = int_min(row.width / 8 + 1, 11); most > 1; most--) {
        const struct ticks ticks = shown_x_ticks(painter, row, most, free_columns);
        if (ticks.count >= 2 && labels_fit(painter, row, &ticks))
            return ticks;
    }
    for (int most = 3; most <= MOST_TICKS; most++) {
        const struct ticks ticks = outer_ticks(shown_x_ticks(painter, row, most, free_columns));
        if (ticks.count == 2 && labels_fit(painter, row, &ticks))
            return ticks;
    }
    return shown_x_ticks(painter, row, 1, free_columns);
}

static void draw_x_ticks(const struct painter *painter, struct rect row, struct room free_columns)
{
    const struct ticks ticks = choose_x_ticks(painter, row, free_columns);
    for (int i = 0; i < ticks.count; i++)
        canvas_text(painter->canvas, label_start(painter, row, &ticks, i), row.y, row.width,
                    STYLE(INK_FAINT), ticks.label[i].text);
}

/* In the corner under the upright axis if it fits there, and else at the end of the row. */
static struct room name_beside_ticks(const struct painter *painter, struct rect row,
                                     const char *name)
{
    const int width = canvas_measure(painter->canvas, name), corner = painter->area.x - row.x - 1,
              end = row.x + row.width;
    const bool in_corner = width <= corner;
    const int shown = in_corner ? width : int_min(width, row.width * 2 / 5);
    const int start = in_corner ? row.x + int_max(0, corner - 2 - width) : end - shown;
    canvas_text(painter->canvas, start, row.y, shown, STYLE(INK_PLAIN), name);
    return in_corner ? (struct room){start + width + 1, end} : (struct room){row.x, start - 2};
}

/* A density has no upright axis, and its title names the other. */
void axes_draw(struct painter *painter, const struct figure *figure)
{
    const char *name = figure->y.bare ? "" : figure->x.label;
    const int width = canvas_measure(painter->canvas, name);
    const bool apart = width > 8 && painter->area.height >= ROOMY_ROWS;
    const struct rect under = rect_take_bottom(&painter->area, apart);
    const struct rect row =
        rect_take_bottom(&painter->area, painter->area.height > 2 && !figure->x.bare);
    if (!figure->y.bare)
        draw_y_axis(painter, figure);
    if (!row.height)
        return;
    struct room free_columns = {row.x, row.x + row.width};
    if (apart)
        canvas_text(painter->canvas, under.x + int_max(0, under.width - width) / 2, under.y,
                    under.width, STYLE(INK_PLAIN), name);
    else if (width)
        free_columns = name_beside_ticks(painter, row, name);
    draw_x_ticks(painter, row, free_columns);
}
