/* The left column: the controls, and the numbers that go with the view. */
#pragma once

#include "views/hotspots.h"

void sidebar_draw(struct canvas *canvas, struct rect area, const struct app *app,
                  struct hotspots *spots);
