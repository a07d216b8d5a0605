#include "views/stage.h"

#include "base/memory.h"
#include "plot/tables.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct rect stage_take_foot(struct stage *stage, int rows)
{
    const struct rect left = rect_take_bottom(&stage->side, rows);
    return (struct rect){left.x, left.y, left.width + rect_take_bottom(&stage->main, rows).width,
                         left.height};
}

static void add_pinned(struct figure *figure, const struct sheet *pinned)
{
    bool listed = false;
    for (const struct figure *old = pinned->figures; old < pinned->figures + pinned->count; old++)
        for (int i = 0; i < old->count && figure->count > 0 && string_is(old->name, figure->name);
             i++) {
            const struct series *series = &old->series[i];
            if (!series->pinnable)
                continue;
            figure_add_xy(
                figure,
                (struct series){.ink = INK_PLAIN, .stroke = STROKE_DOTTED, .unlisted = listed},
                "pinned", series->x, series->y, series->count);
            listed = true;
            if (figure->x.low < figure->x.high && old->x.low < old->x.high) {
                figure->x.low = fmin(figure->x.low, old->x.low);
                figure->x.high = fmax(figure->x.high, old->x.high);
            }
        }
}

void stage_add(const struct stage *stage, struct figure figure, struct rect place, bool stale)
{
    figure.stale = stale;
    add_pinned(&figure, &stage->app->pinned);
    sheet_add(stage->sheet, figure, place);
}

struct panels stage_panels(struct rect place, struct field_groups groups)
{
    enum { LEAST_WIDTH = 26, LEAST_HEIGHT = 7 };
    const int most_columns = int_max(1, place.width / LEAST_WIDTH),
              most_rows = int_max(1, place.height / LEAST_HEIGHT);
    struct panels panels = {.groups = groups,
                            .shown = int_min(groups.count, most_columns * most_rows)};
    /* Stacked figures share their x axis, so columns come only when the rows run out. */
    const int columns = (panels.shown + most_rows - 1) / most_rows,
              rows = (panels.shown + columns - 1) / columns;
    for (int row = 0, i = 0; row < rows; row++) {
        struct rect strip = rect_take_top(&place, place.height / (rows - row));
        for (int left = int_min(columns, panels.shown - i); left > 0; left--)
            panels.places[i++] = rect_take_left(&strip, strip.width / left);
    }
    return panels;
}

void stage_add_panel(const struct stage *stage, const struct panels *panels, int index,
                     struct figure figure, bool stale)
{
    figure.key = 'f';
    for (int i = panels->shown; index == panels->shown - 1 && i < panels->groups.count; i++)
        figure.hidden += __builtin_popcount(panels->groups.sets[i]);
    stage_add(stage, figure, panels->places[index], stale);
}

void stage_add_message(const struct stage *stage, struct rect place, const char *title,
                       const char *message)
{
    sheet_add(stage->sheet, figure_new("", "%s", title), place)->message = string_copy(message);
}

void stage_table(const struct stage *stage, struct rect place, const char *title,
                 struct text *fields, int marked)
{
    const struct rect inside = canvas_box(stage->canvas, place, title);
    struct text aligned = {0};
    table_align(&aligned, text_string(fields), stage->canvas->display.charset, inside.width - 2);
    int rows = -1;
    for (const char *at = text_string(&aligned); (at = strchr(at, '\n')); at++)
        rows++;
    const int first =
        int_clamp(marked - (inside.height - 1) / 2, 0, int_max(0, rows - inside.height + 1));
    char *rest = aligned.data;
    for (int row = -1, y = 0; y < inside.height && rest && *rest; row++) {
        const char *line = strsep(&rest, "\n");
        if (row < 0 || row >= first)
            canvas_text(stage->canvas, inside.x + 1, inside.y + y++, inside.width - 2,
                        row < 0         ? STYLE(INK_FAINT)
                        : row == marked ? STYLE(INK_ACCENT, .bold = true)
                                        : STYLE(INK_PLAIN),
                        line);
    }
    text_free(&aligned);
    text_free(fields);
}

void stage_text(const struct stage *stage, struct rect place, const char *title, const char *text)
{
    const struct rect inside = canvas_box(stage->canvas, place, title);
    canvas_paragraph(stage->canvas,
                     (struct rect){inside.x + 1, inside.y, inside.width - 2, inside.height},
                     STYLE(INK_PLAIN), text);
}

int stage_first_unknown(const struct stage *stage, const struct model *model, int shown)
{
    const int pages = (model->unknown_count + shown - 1) / shown;
    if (stage->app->paged_at == stage->app->selected)
        return int_min((stage->app->page % pages + pages) % pages * shown,
                       model->unknown_count - shown);
    for (int k = 0; k < model->unknown_count; k++)
        if (string_is(model_unknown(model, k)->name, app_control(stage->app)->name))
            return int_clamp(k - shown + 1, 0, model->unknown_count - shown);
    return 0;
}
