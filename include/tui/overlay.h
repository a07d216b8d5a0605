/* What is drawn over the views: help, menus, notes and the prompt. */
#pragma once

#include "views/hotspots.h"

void overlay_draw(struct canvas *canvas, const struct app *app, struct hotspots *spots);
void overlay_draw_prompt(struct canvas *canvas, struct rect row, struct hotspots *spots);
/* A box that ends just above a row. */
void overlay_draw_note(struct canvas *canvas, int below, enum ink tone, const char *text);
