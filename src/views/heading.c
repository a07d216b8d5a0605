#include "views/heading.h"

#include "base/memory.h"
#include "plot/wording.h"

#include <string.h>

enum { GAP = 4, LONGEST_BYTES = 1000 };

/* An equation for each field, and then the setting if it is not a plain interval. */
struct items {
    char *text[LIMIT_FIELDS + 1];
    int count;
};

/* As it would be printed: products by a space, and a real minus sign. */
static char *typeset(const char *equation, enum charset charset)
{
    struct text line = {0};
    for (const char *at = equation; *at && line.length < LONGEST_BYTES; at++) {
        const bool product = *at == '*' && at > equation && at[-1] != '*' && at[1] != '*';
        if (charset == CHARSET_UNICODE && product)
            text_add(&line, strchr("0123456789.-+ ", at[1]) ? "·" : " ");
        else if (charset == CHARSET_UNICODE && *at == '-')
            text_add(&line, "−");
        else if (*at != ' ' || at[1] != ' ')
            text_add_bytes(&line, at, 1);
    }
    return text_take(&line);
}

static int shown_equation(const struct app *app)
{
    return model_is_measure(app->model, app->shown_field) ? ALL_FIELDS : app->shown_field;
}

static struct items items_of(const struct app *app, enum charset charset)
{
    struct items items = {.count = 0};
    struct text equations = {0};
    model_equations(&equations, app->model);
    for (char *rest = equations.data; rest && items.count < LIMIT_FIELDS;) {
        char *equation = typeset(strsep(&rest, "\n"), charset);
        items.text[items.count] =
            string_format("%s%s", items.count == shown_equation(app) ? "▸ " : "", equation);
        items.count++;
        free(equation);
    }
    text_free(&equations);
    if (shape_words(app->model))
        items.text[items.count++] = string_copy(shape_words(app->model));
    return items;
}

static struct style style_of(const struct app *app, int item)
{
    const int fields = app->model->equation.field_count;
    if (fields == 1 || item >= fields)
        return STYLE(INK_PLAIN);
    if (shown_equation(app) == ALL_FIELDS)
        return STYLE(field_ink(item));
    return item == app->shown_field ? STYLE(INK_PLAIN, .bold = true) : STYLE(INK_FAINT);
}

/* The item after the last that shares a row with `first`, which is cut if it must be. */
static int row_end(const struct canvas *canvas, const struct items *items, int first, int width)
{
    int end = first + 1;
    for (int used = canvas_measure(canvas, items->text[first]); end < items->count; end++) {
        used += GAP + canvas_measure(canvas, items->text[end]);
        if (used > width)
            break;
    }
    return end;
}

/* The first item of the page of `rows` that has the field shown. */
static int page_start(const struct canvas *canvas, const struct items *items, int field, int rows,
                      int width)
{
    int start = 0;
    for (int row = 0, item = 0; item <= field && item < items->count; row++) {
        start = row % rows == 0 ? item : start;
        item = row_end(canvas, items, item, width);
    }
    return start;
}

static void draw_at_right(struct canvas *canvas, struct rect row, const char *text)
{
    const int width = canvas_measure(canvas, text);
    canvas_text(canvas, row.x + row.width - width, row.y, width, STYLE(INK_FAINT), text);
}

void heading_draw(struct canvas *canvas, struct rect *body, const struct app *app)
{
    struct items items = items_of(app, canvas->display.charset);
    /* The plots keep all but a twelfth of the screen. */
    const int rows = int_max(1, canvas->height / 12), width = body->width - 2;
    const int first = page_start(canvas, &items, shown_equation(app), rows, width);
    struct rect rest = {0};
    int item = first;
    for (int row = 0; row < rows && item < items.count; row++) {
        rest = (struct rect){body->x + 1, rect_take_top(body, 1).y, width, 1};
        for (const int end = row_end(canvas, &items, item, width); item < end; item++)
            rect_take_left(&rest, GAP + canvas_text(canvas, rest.x, rest.y, rest.width,
                                                    style_of(app, item), items.text[item]));
    }
    const int fields = app->model->equation.field_count,
              hidden = fields - (int_min(item, fields) - first);
    char *more = string_format(" +%d more: press f", hidden);
    if (hidden)
        draw_at_right(canvas, (struct rect){body->x + 1, rest.y, width, 1}, more);
    else if (canvas_measure(canvas, app->model->about) <= rest.width)
        draw_at_right(canvas, rest, app->model->about);
    free(more);
    for (int i = 0; i < items.count; i++)
        free(items.text[i]);
}
