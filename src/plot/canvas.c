#include "plot/canvas.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct canvas canvas_new(int width, int height, struct display display)
{
    struct canvas canvas = {int_max(0, width), int_max(0, height), display, NULL};
    canvas.cells = NEW(struct cell, canvas.width * canvas.height);
    for (int i = 0; i < canvas.width * canvas.height; i++)
        canvas.cells[i].code = ' ';
    return canvas;
}

void canvas_free(struct canvas *canvas)
{
    free(canvas->cells);
    *canvas = (struct canvas){0};
}

struct cell *canvas_at(const struct canvas *canvas, int x, int y)
{
    return x >= 0 && y >= 0 && x < canvas->width && y < canvas->height
               ? &canvas->cells[y * canvas->width + x]
               : NULL;
}

static void set_cell(struct canvas *canvas, int x, int y, uint32_t code, struct style style)
{
    struct cell *cell = canvas_at(canvas, x, y);
    if (!cell)
        return;
    /* Half a wide character cannot be shown. */
    if (cell->code == 0 && x > 0)
        cell[-1].code = ' ';
    if (x + 1 < canvas->width && cell[1].code == 0)
        cell[1].code = ' ';
    *cell = (struct cell){code, 0, style};
}

void canvas_put(struct canvas *canvas, int x, int y, uint32_t code, struct style style)
{
    if (code >= 0x80 && canvas->display.charset == CHARSET_ASCII)
        code = (uint32_t)*unicode_spelling(code);
    set_cell(canvas, x, y, code, style);
}

void canvas_fill(struct canvas *canvas, struct rect rect, uint32_t code, struct style style)
{
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            canvas_put(canvas, x, y, code, style);
}

int canvas_measure(const struct canvas *canvas, const char *string)
{
    return unicode_width(string, canvas->display.charset);
}

static int put_shown(struct canvas *canvas, int x, int y, int width, struct style style,
                     const char *shown)
{
    int used = 0;
    for (struct cell *previous = NULL; *shown;) {
        uint32_t code = unicode_next(&shown);
        const int columns = unicode_columns(code);
        if (used + columns > width || x + used + columns > canvas->width)
            break;
        if (columns == 0 && previous)
            previous->mark = code;
        if (columns == 0)
            continue;
        previous = canvas_at(canvas, x + used, y);
        set_cell(canvas, x + used, y, code == '\n' ? ' ' : code, style);
        if (columns == 2)
            set_cell(canvas, x + used + 1, y, 0, style);
        used += columns;
    }
    return used;
}

int canvas_text(struct canvas *canvas, int x, int y, int width, struct style style,
                const char *string)
{
    const char *ellipsis = canvas->display.charset == CHARSET_ASCII ? ".." : "…";
    const int reserved =
        canvas_measure(canvas, string) > width ? canvas_measure(canvas, ellipsis) : 0;
    struct text shown = {0};
    unicode_display(&shown, string, canvas->display.charset);
    int used = put_shown(canvas, x, y, width - reserved, style, text_string(&shown));
    if (reserved)
        used += put_shown(canvas, x + used, y, width - used, style, ellipsis);
    text_free(&shown);
    return used;
}

int canvas_format(struct canvas *canvas, int x, int y, int width, struct style style,
                  const char *format, ...)
{
    char line[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    return canvas_text(canvas, x, y, width, style, line);
}

int canvas_paragraph(struct canvas *canvas, struct rect rect, struct style style,
                     const char *string)
{
    struct text lines = {0};
    unicode_wrap(&lines, string, int_max(1, rect.width), canvas->display.charset);
    int rows = 0;
    for (char *line = lines.data; line && *line; rows++) {
        char *end = line + strcspn(line, "\n");
        if (rows + 1 < rect.height ||
            !end[1]) /* the last row takes the rest, to end in an ellipsis */
            *end = '\0';
        if (rows < rect.height)
            canvas_text(canvas, rect.x, rect.y + rows, rect.width, style, line);
        line = end + 1;
    }
    text_free(&lines);
    return rows;
}

int canvas_paragraph_rows(const struct canvas *canvas, int width, const char *string)
{
    struct canvas nowhere = {.display = canvas->display};
    return canvas_paragraph(&nowhere, (struct rect){0, 0, width, 0}, STYLE(INK_PLAIN), string);
}

struct rect canvas_box(struct canvas *canvas, struct rect rect, const char *title)
{
    const struct style frame = STYLE(INK_FAINT);
    const int right = rect.x + rect.width - 1, bottom = rect.y + rect.height - 1;
    const struct rect inside = {rect.x + 1, rect.y + 1, int_max(0, rect.width - 2),
                                int_max(0, rect.height - 2)};
    if (rect.width < 2 || rect.height < 2)
        return inside;
    canvas_fill(canvas, inside, ' ', STYLE(INK_PLAIN));
    canvas_fill(canvas, (struct rect){rect.x, rect.y, rect.width, 1}, U'─', frame);
    canvas_fill(canvas, (struct rect){rect.x, bottom, rect.width, 1}, U'─', frame);
    canvas_fill(canvas, (struct rect){rect.x, inside.y, 1, inside.height}, U'│', frame);
    canvas_fill(canvas, (struct rect){right, inside.y, 1, inside.height}, U'│', frame);
    canvas_put(canvas, rect.x, rect.y, U'╭', frame);
    canvas_put(canvas, right, rect.y, U'╮', frame);
    canvas_put(canvas, rect.x, bottom, U'╰', frame);
    canvas_put(canvas, right, bottom, U'╯', frame);
    if (*title)
        canvas_format(canvas, inside.x, rect.y, inside.width, STYLE(INK_PLAIN, .bold = true),
                      " %s ", title);
    return inside;
}

static void write_style(struct text *out, struct style style, enum palette palette)
{
    const struct shade ink = ink_shade(style.ink);
    text_format(out, "\033[0%s%s", style.bold ? ";1" : "", style.reverse ? ";7" : "");
    if (palette == PALETTE_RICH && ink.rich >= 0)
        text_format(out, ";38;5;%d", ink.rich);
    else if (ink.basic >= 0)
        text_format(out, ";3%d", ink.basic);
    if (style.paper != INK_PLAIN)
        text_format(out, ";48;5;%d", ink_shade(style.paper).rich);
    text_add(out, "m");
}

static bool same_style(struct style a, struct style b)
{
    return a.ink == b.ink && a.paper == b.paper && a.bold == b.bold && a.reverse == b.reverse;
}

void canvas_write(struct text *out, const struct canvas *canvas)
{
    for (int y = 0; y < canvas->height; y++) {
        const struct cell *row = &canvas->cells[y * canvas->width];
        int end = canvas->width;
        while (end > 0 && row[end - 1].code == ' ')
            end--;
        struct style current = STYLE(INK_PLAIN);
        for (int x = 0; x <= end; x++) {
            const struct style style = x < end ? row[x].style : STYLE(INK_PLAIN);
            if (canvas->display.palette != PALETTE_NONE && !same_style(style, current))
                write_style(out, current = style, canvas->display.palette);
            if (x < end && row[x].code)
                unicode_add(out, row[x].code);
            if (x < end && row[x].mark)
                unicode_add(out, row[x].mark);
        }
        text_add(out, "\n");
    }
}

struct rect rect_take_top(struct rect *rest, int rows)
{
    rows = int_clamp(rows, 0, rest->height);
    rest->y += rows;
    rest->height -= rows;
    return (struct rect){rest->x, rest->y - rows, rest->width, rows};
}

struct rect rect_take_bottom(struct rect *rest, int rows)
{
    rows = int_clamp(rows, 0, rest->height);
    rest->height -= rows;
    return (struct rect){rest->x, rest->y + rest->height, rest->width, rows};
}

struct rect rect_take_left(struct rect *rest, int columns)
{
    columns = int_clamp(columns, 0, rest->width);
    rest->x += columns;
    rest->width -= columns;
    return (struct rect){rest->x - columns, rest->y, columns, rest->height};
}

bool rect_contains(struct rect rect, int x, int y)
{
    return x >= rect.x && y >= rect.y && x < rect.x + rect.width && y < rect.y + rect.height;
}
