/* Draws the whole screen from the state, which it never changes. */
#pragma once

#include "views/hotspots.h"

enum { SMALLEST_WIDTH = 60, SMALLEST_HEIGHT = 18 };

struct hotspots screen_draw(struct canvas *canvas, const struct app *app);

static inline bool screen_is_too_small(const struct app *app)
{
    return app->width < SMALLEST_WIDTH || app->height < SMALLEST_HEIGHT;
}
