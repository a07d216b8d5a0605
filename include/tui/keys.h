/* The one table of keys: it yields their action, the help and the line at the foot. */
#pragma once

#include "state/app.h"

void keys_press(struct app *app, uint32_t key);

/* Lines of keys, a tab, and what they do, under headings. */
void keys_describe(struct text *out);
/* False if no key is written so. */
bool keys_explain(struct text *out, const char *label);

/* Draws the keys that matter now, dropping the least needed until they fit. */
void keys_draw_hints(struct canvas *canvas, struct rect row, const struct app *app);
