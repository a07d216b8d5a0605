/* The equations, above the views. They are also the key to the fields' inks. */
#pragma once

#include "state/app.h"

/* Takes the rows that it needs off the top of `body`. */
void heading_draw(struct canvas *canvas, struct rect *body, const struct app *app);
