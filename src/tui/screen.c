#include "tui/screen.h"

#include "base/memory.h"
#include "plot/wording.h"
#include "state/caption.h"
#include "tui/keys.h"
#include "tui/overlay.h"
#include "tui/prompt.h"
#include "views/heading.h"
#include "views/sidebar.h"
#include "views/status.h"
#include "views/views.h"

#include <string.h>

static const char *const view_names[VIEW_COUNT] = {"1 Solution", "2 Error", "3 Sample",
                                                   "4 Posterior"};

static struct rect inset(struct rect row)
{
    return (struct rect){row.x + 1, row.y, row.width - 2, row.height};
}

static void draw_header(struct canvas *canvas, struct rect row, const struct app *app,
                        struct hotspots *spots)
{
    int x = row.width - 1;
    for (int view = VIEW_COUNT - 1; view >= 0; view--) {
        const bool current = view == (int)app->view;
        const int width = (int)strlen(view_names[view]) + 2;
        x -= width;
        spots->tabs[view] = (struct rect){x, row.y, width, 1};
        canvas_format(canvas, x, row.y, width,
                      current ? STYLE(INK_ACCENT, .bold = true, .reverse = true) : STYLE(INK_PLAIN),
                      current ? "[%s]" : " %s ", view_names[view]);
    }
    const bool room_for_name = canvas_measure(canvas, app->model->title) + 12 < x;
    const int used = room_for_name ? canvas_text(canvas, 1, row.y, x,
                                                 STYLE(INK_ACCENT, .bold = true), "pdewalk · ")
                                   : 0;
    canvas_text(canvas, 1 + used, row.y, x - used - 2, STYLE(INK_PLAIN, .bold = true),
                app->model->title);
}

static void draw_lesson(struct canvas *canvas, struct rect *body, const struct app *app)
{
    struct text caption = {0};
    caption_expand(&caption, app->lesson->steps[app->lesson_step].caption.data, app);
    char *title =
        string_format("%s · %d/%d", app->lesson->title, app->lesson_step + 1, app->lesson->count);
    const int rows = int_clamp(canvas_paragraph_rows(canvas, body->width - 4, caption.data), 3,
                               int_max(3, body->height / 4));
    canvas_paragraph(canvas, inset(canvas_box(canvas, rect_take_bottom(body, rows + 2), title)),
                     STYLE(INK_PLAIN, .bold = true), caption.data);
    free(title);
    text_free(&caption);
}

static void draw_warnings(struct canvas *canvas, struct rect *body, const struct app *app)
{
    struct notes warnings = {0};
    notes_merge(&warnings, &app->model->warnings);
    if (app->view == VIEW_POSTERIOR && app->results.comparison)
        notes_merge(&warnings, &app->results.comparison->warnings);
    if (app->view == VIEW_SAMPLE && app->sampler.run && !sampler_running(&app->sampler) &&
        !app->lesson)
        notes_merge(&warnings, &app->sampler.run->warnings);
    struct text text = {0};
    for (int i = 0; i < warnings.count; i++)
        text_format(&text, "%s! %s", i ? "  " : "", warnings.items[i]);
    const int rows = int_min(canvas_paragraph_rows(canvas, body->width - 2, text_string(&text)),
                             body->height / 9);
    canvas_paragraph(canvas, inset(rect_take_bottom(body, rows)), STYLE(INK_WARNING),
                     text_string(&text));
    text_free(&text);
    notes_free(&warnings);
}

/* The verdict, under a line on the selected control. A long verdict takes both rows. */
static void draw_status(struct canvas *canvas, struct rect rows, const struct app *app)
{
    struct text verdict = {0}, hint = {0};
    const enum ink tone = status_line(&verdict, app);
    const struct rect lower = rect_take_bottom(
        &rows, canvas_paragraph_rows(canvas, rows.width, text_string(&verdict)) > 1 ? 2 : 1);
    canvas_paragraph(canvas, lower, STYLE(tone, .bold = true), text_string(&verdict));
    const struct study *study = app->results.study;
    if (app_control(app)->kind != CONTROL_H || !study || !rule_advise_study(&hint, study))
        control_explain(&hint, app_control(app), app->model);
    canvas_paragraph(canvas, rows, STYLE(INK_FAINT), hint.data);
    text_free(&verdict);
    text_free(&hint);
}

static void draw_message(struct canvas *canvas, struct rect row, const struct app *app)
{
    if (strchr(app->message, '\n') || canvas_measure(canvas, app->message) > row.width) {
        overlay_draw_note(canvas, row.y + 1, app->tone, app->message);
        return;
    }
    canvas_fill(canvas, row, ' ', STYLE(INK_PLAIN));
    canvas_text(canvas, row.x, row.y, row.width, STYLE(app->tone, .bold = true), app->message);
}

struct hotspots screen_draw(struct canvas *canvas, const struct app *app)
{
    struct hotspots spots = {.cursor_x = -1};
    struct rect body = {0, 0, canvas->width, canvas->height};
    if (screen_is_too_small(app)) {
        char *notice = string_format("Too small: pdewalk needs %dx%d. q quits.", SMALLEST_WIDTH,
                                     SMALLEST_HEIGHT);
        canvas_paragraph(canvas, body, STYLE(INK_PLAIN), notice);
        free(notice);
        return spots;
    }
    draw_header(canvas, rect_take_top(&body, 1), app, &spots);
    heading_draw(canvas, &body, app);
    const struct rect foot = inset(rect_take_bottom(&body, 1));
    draw_status(canvas, inset(rect_take_bottom(&body, app->lesson && canvas->height < 30 ? 1 : 2)),
                app);
    if (app->lesson)
        draw_lesson(canvas, &body, app);
    draw_warnings(canvas, &body, app);
    struct sheet sheet = {0};
    sidebar_draw(canvas, view_lay_out(canvas, body, app, &sheet), app, &spots);
    sheet_draw(canvas, &sheet);
    sheet_free(&sheet);
    overlay_draw(canvas, app, &spots);
    if (app->message)
        draw_message(canvas, (struct rect){foot.x, foot.y - 1, foot.width, 1}, app);
    if (prompt_is_open())
        overlay_draw_prompt(canvas, foot, &spots);
    else
        keys_draw_hints(canvas, foot, app);
    return spots;
}
