#include "tui/overlay.h"

#include "base/memory.h"
#include "tui/prompt.h"

#include <string.h>

enum { WIDEST = 100, LABEL_WIDTH = 17 };

static struct rect centred(const struct canvas *canvas, int rows)
{
    const int width = int_min(canvas->width, WIDEST), height = int_min(rows, canvas->height - 2);
    return (struct rect){(canvas->width - width) / 2, 1 + (canvas->height - 2 - height) / 2, width,
                         height};
}

/* Lays out lines of a label, a tab and a text, on a canvas with room for all. Returns the rows. */
static int lay_out_page(struct canvas *page, const char *text)
{
    int y = 0;
    for (const char *at = text; *at; at += strcspn(at, "\n") + 1) {
        char *line = string_slice(at, strcspn(at, "\n")), *rest = line;
        const char *label = strsep(&rest, "\t");
        canvas_text(page, rest ? 2 : 1, y, page->width,
                    STYLE(rest ? INK_ACCENT : INK_PLAIN, .bold = true), label);
        y += rest ? canvas_paragraph(
                        page,
                        (struct rect){LABEL_WIDTH, y, page->width - LABEL_WIDTH - 1, page->height},
                        STYLE(INK_PLAIN), rest)
                  : 1;
        free(line);
    }
    return y;
}

static void draw_help(struct canvas *canvas, const struct app *app, struct hotspots *spots)
{
    struct canvas page = canvas_new(centred(canvas, 0).width - 2, 300, canvas->display);
    const int rows = lay_out_page(&page, app->help);
    const struct rect inside =
        canvas_box(canvas, centred(canvas, rows + 2), "Help: arrows scroll, Esc closes");
    spots->help_limit = int_max(0, rows - inside.height);
    const int scroll = int_min(app->help_scroll, spots->help_limit);
    for (int y = 0; y < inside.height; y++)
        for (int x = 0; x < inside.width; x++)
            *canvas_at(canvas, inside.x + x, inside.y + y) = *canvas_at(&page, x, scroll + y);
    if (scroll < spots->help_limit)
        canvas_text(canvas, inside.x + inside.width - 9, inside.y + inside.height, 8,
                    STYLE(INK_ACCENT), " ▼ more ");
    canvas_free(&page);
}

static bool starts_group(const struct menu *menu, int index)
{
    return *menu->items[index]->group &&
           (index == 0 || !string_is(menu->items[index]->group, menu->items[index - 1]->group));
}

/* The row of an item, with a heading before each group. */
static int row_of(const struct menu *menu, int index)
{
    int row = index;
    for (int i = 0; i <= index; i++)
        row += starts_group(menu, i);
    return row;
}

static void draw_item(struct canvas *canvas, struct rect row, const struct menu_item *item,
                      bool selected)
{
    const struct style style = STYLE(selected ? INK_ACCENT : INK_PLAIN, .reverse = selected);
    canvas_fill(canvas, row, ' ', style);
    canvas_format(canvas, row.x, row.y, LABEL_WIDTH + 1,
                  STYLE(style.ink, .bold = true, .reverse = selected), "%s %s",
                  selected ? "▸" : " ", item->name);
    canvas_text(canvas, row.x + LABEL_WIDTH + 2, row.y, row.width - LABEL_WIDTH - 3, style,
                item->summary);
}

static char *menu_title(const struct menu *menu)
{
    if (*menu->search)
        return string_format("Search: %s_", menu->search);
    return string_copy(menu->kind == MENU_SETTINGS
                           ? "Settings: Enter changes, Esc closes"
                           : "Problems and lessons: type to search, Enter opens, Esc closes");
}

static void draw_menu(struct canvas *canvas, const struct menu *menu, struct hotspots *spots)
{
    enum { MOST_HEADINGS = 6, DETAIL_ROWS = 3 };
    char *title = menu_title(menu);
    struct rect list =
        canvas_box(canvas, centred(canvas, menu->total + MOST_HEADINGS + DETAIL_ROWS + 2), title);
    const struct rect detail = rect_take_bottom(&list, DETAIL_ROWS);
    const int rows = row_of(menu, menu->count - 1) + 1;
    const int first = menu->count ? int_clamp(row_of(menu, menu->selected) - list.height / 2, 0,
                                              int_max(0, rows - list.height))
                                  : 0;
    free(title);
    spots->menu = (struct rect){list.x, list.y, list.width,
                                int_min(list.height, COUNT_OF(spots->menu_items))};
    for (int y = 0; y < spots->menu.height; y++)
        spots->menu_items[y] = -1;
    for (int i = 0; i < menu->count; i++) {
        const int y = row_of(menu, i) - first;
        if (starts_group(menu, i) && y > 0 && y <= list.height)
            canvas_text(canvas, list.x + 1, list.y + y - 1, list.width - 1, STYLE(INK_FAINT),
                        menu->items[i]->group);
        if (y < 0 || y >= spots->menu.height)
            continue;
        draw_item(canvas, (struct rect){list.x, list.y + y, list.width, 1}, menu->items[i],
                  i == menu->selected);
        spots->menu_items[y] = i;
    }
    canvas_fill(canvas, (struct rect){detail.x, detail.y, detail.width, 1}, U'─', STYLE(INK_FAINT));
    if (first + list.height < rows)
        canvas_text(canvas, detail.x + detail.width - 9, detail.y, 8, STYLE(INK_ACCENT),
                    " ▼ more ");
    canvas_paragraph(canvas, (struct rect){detail.x + 1, detail.y + 1, detail.width - 2, 2},
                     STYLE(INK_PLAIN),
                     menu->count ? menu->items[menu->selected]->detail
                                 : "Nothing matches. Backspace shortens the search.");
}

void overlay_draw(struct canvas *canvas, const struct app *app, struct hotspots *spots)
{
    if (app->help)
        draw_help(canvas, app, spots);
    else if (app->menu.kind != MENU_CLOSED)
        draw_menu(canvas, &app->menu, spots);
}

void overlay_draw_note(struct canvas *canvas, int below, enum ink tone, const char *text)
{
    const int rows = int_min(canvas_paragraph_rows(canvas, canvas->width - 4, text), below / 2);
    const struct rect inside =
        canvas_box(canvas, (struct rect){0, below - rows - 2, canvas->width, rows + 2}, "");
    canvas_paragraph(canvas, (struct rect){inside.x + 1, inside.y, inside.width - 2, rows},
                     STYLE(tone), text);
}

void overlay_draw_prompt(struct canvas *canvas, struct rect row, struct hotspots *spots)
{
    const struct prompt_state state = prompt_state();
    rect_take_left(&row, canvas_text(canvas, row.x, row.y, row.width * 2 / 3,
                                     STYLE(INK_ACCENT, .bold = true), state.label));
    /* A long line scrolls, so that the cursor stays in sight. */
    const size_t skipped =
        state.point > 4 * (size_t)row.width ? state.point - 4 * (size_t)row.width : 0;
    char *before = string_slice(state.line + skipped, state.point - skipped);
    const char *start = before;
    while (canvas_measure(canvas, start) > row.width - 3 && *start)
        unicode_next(&start);
    canvas_text(canvas, row.x, row.y, row.width, STYLE(INK_PLAIN),
                state.line + skipped + (start - before));
    spots->cursor_x = row.x + canvas_measure(canvas, start);
    spots->cursor_y = row.y;
    free(before);
    struct text matches = {0};
    for (int i = 0; i < state.matches->count; i++)
        text_format(&matches, "%s%s", i ? "  " : "", state.matches->items[i]);
    if (matches.length)
        overlay_draw_note(canvas, row.y, INK_PLAIN, matches.data);
    text_free(&matches);
}
