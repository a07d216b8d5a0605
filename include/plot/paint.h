/* Draws series into the cells of a plot's area. */
#pragma once

#include "plot/scale.h"

struct painter {
    struct canvas *canvas;
    struct rect area;
    struct scale x, y;
    bool faded;
};

void paint_series(const struct painter *painter, const struct series *series);

void paint_tag(const struct painter *painter, const struct series *series);

/* The cell that holds a place, from 0 to 1, on either axis. */
int paint_column(const struct painter *painter, double place);
int paint_row(const struct painter *painter, double place);

/* What stands for the series in a legend. Returns the columns used. */
enum { SAMPLE_WIDTH = 2 };
int paint_sample(struct canvas *canvas, int x, int y, const struct series *series);
/* A field's colour or shade for a place from 0 to 1. */
void paint_heat(struct canvas *canvas, int x, int y, double upper, double lower);
