/* The four views: which figures and tables each shows, and where. */
#pragma once

#include "state/app.h"

/* Draws the view's text and adds its figures to the sheet. Returns the sidebar's area. */
struct rect view_lay_out(struct canvas *canvas, struct rect body, const struct app *app,
                         struct sheet *sheet);
/* The figures on screen. */
struct sheet view_figures(const struct app *app);
