/* What surrounds a plot in cells. Internal to plot/. */
#pragma once

#include "plot/paint.h"

/* legend.c: beside the title if it fits there; else it takes the first row of `inside`. */
void legend_draw(struct canvas *canvas, struct rect border, struct rect *inside,
                 const struct figure *figure);
/* axes.c: takes their rows and columns off the painter's area, and may widen its upright scale. */
void axes_draw(struct painter *painter, const struct figure *figure);
