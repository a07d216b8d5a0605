#include "views/unknowns.h"

#include "base/memory.h"
#include "plot/pairs.h"

#include <math.h>

enum { LEAST_WIDTH = 24, LEAST_HEIGHT = 6, LEAST_ENTRY = 24, MOST_BARS = 24 };

static void add_histogram(const struct stage *stage, struct rect place, const struct run_view *view,
                          int k)
{
    const int columns = place.width - 2;
    stage_add(stage, plot_histogram(view, k, int_max(2, columns > 80 ? columns / 2 : columns)),
              place, false);
}

static void add_trace(const struct stage *stage, struct rect place, const struct run_view *view,
                      int k)
{
    stage_add(stage, plot_trace(view, k, place.width), place, false);
}

void unknowns_add_traces(const struct stage *stage, struct rect area, const struct run_view *view)
{
    const struct model *model = view->run->model;
    if (model->unknown_count == 1 && area.height >= 13) {
        add_histogram(stage, rect_take_top(&area, area.height * 3 / 5), view, 0);
        add_trace(stage, area, view, 0);
        return;
    }
    const int shown = int_clamp(area.height / 6, 1, model->unknown_count),
              first = stage_first_unknown(stage, model, shown);
    for (int i = 0; i < shown; i++) {
        struct rect strip = rect_take_top(&area, area.height / (shown - i));
        const bool alone = strip.width < 60 && area.height == 0 && shown == 1;
        add_histogram(stage, rect_take_left(&strip, alone ? strip.width : strip.width / 2), view,
                      first + i);
        if (!alone)
            add_trace(stage, strip, view, first + i);
    }
}

/* A histogram one row high. */
static void draw_bars(struct canvas *canvas, struct rect row, const struct series *bars,
                      enum ink ink)
{
    static const uint32_t blocks[] = U" ▁▂▃▄▅▆▇█", letters[] = U" ..::||##";
    const double top = doubles_norm(bars->y, bars->count);
    for (int i = 0; i < bars->count && top > 0; i++)
        canvas_put(canvas, row.x + i, row.y,
                   (canvas->display.charset == CHARSET_ASCII
                        ? letters
                        : blocks)[lround(8 * bars->y[i] / top)],
                   STYLE(ink));
}

/* A line for each unknown. Those on the page below stand out. */
static void draw_overview(const struct stage *stage, struct rect place, const struct run_view *view,
                          int first, int shown)
{
    const int count = view->run->model->unknown_count;
    const struct rect inside = canvas_box(stage->canvas, place, "Unknowns: mean ± sd");
    const int columns = (count + inside.height - 1) / int_max(1, inside.height),
              width = inside.width / int_max(1, columns);
    struct figure figures[LIMIT_UNKNOWNS];
    int widest = 0;
    for (int k = 0; k < count; k++) {
        figures[k] = plot_histogram(view, k, 2);
        widest = int_max(widest, canvas_measure(stage->canvas, figures[k].title));
        figure_free(&figures[k]);
    }
    const int bars = int_min(MOST_BARS, width - widest - 3);
    for (int k = 0; k < count && inside.height > 0; k++) {
        const bool on_page = k >= first && k < first + shown;
        struct rect row = {inside.x + 1 + k / inside.height * width, inside.y + k % inside.height,
                           width - 1, 1};
        struct figure figure = plot_histogram(view, k, int_max(2, bars));
        canvas_text(stage->canvas, row.x, row.y, row.width,
                    STYLE(INK_PLAIN, .bold = on_page && shown < count), figure.title);
        rect_take_left(&row, widest + 1);
        if (bars >= 5 && figure.count > 0)
            draw_bars(stage->canvas, row, figure.series, INK_NUMERIC);
        figure_free(&figure);
    }
}

/* As few pages as there must be, evenly filled. */
static int page_size(int count, int room)
{
    const int pages = (count + room - 1) / room;
    return (count + pages - 1) / pages;
}

void unknowns_add(const struct stage *stage, struct rect area, const struct run_view *view)
{
    const struct model *model = view->run->model;
    const int count = model->unknown_count, most_columns = int_max(1, area.width / LEAST_WIDTH);
    if (count <= FEW_UNKNOWNS &&
        count * LEAST_HEIGHT <= area.height + (count == 1) * LEAST_HEIGHT) {
        unknowns_add_traces(stage, area, view);
        return;
    }
    const bool all_fit = count <= most_columns * (area.height / LEAST_HEIGHT);
    /* The overview has two columns, or more where those would leave the histograms no room. */
    int lines = (count + 1) / 2;
    if (lines + 2 + LEAST_HEIGHT > area.height)
        lines = (count + area.width / LEAST_ENTRY - 1) / int_max(1, area.width / LEAST_ENTRY);
    const struct rect overview = rect_take_top(&area, all_fit ? 0 : lines + 2);
    const int most_rows = area.height / LEAST_HEIGHT,
              shown = most_rows ? page_size(count, most_columns * most_rows) : 0;
    const int first = shown ? stage_first_unknown(stage, model, shown) : 0;
    if (!all_fit)
        draw_overview(stage, overview, view, first, shown);
    const int rows =
        int_min(most_rows, (shown + int_min(most_columns, 3) - 1) / int_min(most_columns, 3));
    for (int row = 0, i = 0; row < rows; row++) {
        struct rect strip = rect_take_top(&area, area.height / (rows - row));
        for (int left = (shown - i + rows - row - 1) / (rows - row); left > 0; left--)
            add_histogram(stage, rect_take_left(&strip, strip.width / left), view, first + i++);
    }
}

void unknowns_add_pairs(const struct stage *stage, struct rect area, const struct run_view *view)
{
    enum { CELL_WIDTH = 6, CELL_HEIGHT = 2 };
    const struct model *model = view->run->model;
    const int room =
        int_max(2, int_min((area.width - 2) / CELL_WIDTH, (area.height - 2) / CELL_HEIGHT));
    const int shown = int_min(model->unknown_count, room),
              first = stage_first_unknown(stage, model, shown);
    /* Half as many points as a cell has dots leave its shape to be seen. */
    const int points = 4 * area.width * area.height / (shown * shown);
    stage_add(stage, plot_pairs(view, first, shown, points), area, false);
}
