/* Draws the whole screen from the state, which it never changes. */
#pragma once

#include "tui/app.h"

enum { SMALLEST_WIDTH = 60, SMALLEST_HEIGHT = 18 };

/* Where things were drawn, for the mouse and the cursor. */
struct hotspots {
    struct rect tabs[VIEW_COUNT];
    struct rect rows[PARAMETER_SLOTS + 3], sliders[PARAMETER_SLOTS + 3]; /* by control */
    struct rect progress;
    struct rect menu;       /* its rows */
    int menu_first;         /* the item in the first of them */
    int help_limit;         /* the furthest that the help scrolls */
    int cursor_x, cursor_y; /* cursor_x is -1 without a prompt */
};

struct hotspots screen_draw(struct canvas *canvas, const struct app *app);

static inline bool screen_is_too_small(const struct app *app)
{
    return app->width < SMALLEST_WIDTH || app->height < SMALLEST_HEIGHT;
}

/* sidebar.c: the controls, and the numbers that go with the view. */
void sidebar_draw(struct canvas *canvas, struct rect area, const struct app *app,
                  struct hotspots *spots);
/* status.c: the verdict, and what to do about it. */
enum ink status_line(struct text *out, const struct app *app);
/* overlay.c */
void overlay_draw(struct canvas *canvas, const struct app *app, struct hotspots *spots);
void overlay_draw_prompt(struct canvas *canvas, struct rect row, struct hotspots *spots);
/* A box that ends just above a row. */
void overlay_draw_note(struct canvas *canvas, int below, enum ink tone, const char *text);
