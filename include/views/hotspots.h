/* Where things were drawn, for the mouse and the cursor. */
#pragma once

#include "state/app.h"

struct hotspots {
    struct rect tabs[VIEW_COUNT];
    struct rect rows[MOST_CONTROLS], sliders[MOST_CONTROLS]; /* by control */
    struct rect progress;
    struct rect menu;       /* its rows */
    int menu_items[100];    /* on each of its rows; -1 for none */
    int help_limit;         /* the furthest that the help scrolls */
    int cursor_x, cursor_y; /* cursor_x is -1 without a prompt */
};
