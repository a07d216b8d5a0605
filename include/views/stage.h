/* What a view is laid out on: text goes to the canvas, and figures to the sheet. */
#pragma once

#include "state/app.h"

struct stage {
    struct canvas *canvas;
    const struct app *app;
    struct sheet *sheet;
    struct rect main; /* right of the sidebar */
    struct rect side;
};

/* Takes rows off the foot of both the sidebar and the main area. */
struct rect stage_take_foot(struct stage *stage, int rows);
void stage_add(const struct stage *stage, struct figure figure, struct rect place, bool stale);
void stage_add_message(const struct stage *stage, struct rect place, const char *title,
                       const char *message);
/* Tab-separated fields under a heading; frees them. The row `marked`, if any, is kept in sight. */
void stage_table(const struct stage *stage, struct rect place, const char *title,
                 struct text *fields, int marked);
void stage_text(const struct stage *stage, struct rect place, const char *title, const char *text);
/* Shares a place among the figures of some groups of fields: in a grid, as many as stay legible.
 * The last one's title counts the fields left out. */
struct panels {
    struct field_groups groups;
    struct rect places[LIMIT_QUANTITIES];
    int shown;
};
struct panels stage_panels(struct rect place, struct field_groups groups);
void stage_add_panel(const struct stage *stage, const struct panels *panels, int index,
                     struct figure figure, bool stale);
/* The first of `shown` unknowns to plot: it follows the page, or else the selected control. */
int stage_first_unknown(const struct stage *stage, const struct model *model, int shown);
