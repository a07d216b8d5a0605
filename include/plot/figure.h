/* A plot as data, to be drawn in cells, as SVG, or written as CSV. */
#pragma once

#include "plot/canvas.h"

enum series_kind {
    SERIES_LINE, /* broken where a value is NaN */
    SERIES_POINTS,
    SERIES_BARS,  /* x holds the centres of equal bins */
    SERIES_BAND,  /* from y up to `upper` */
    SERIES_LEVEL, /* a horizontal line at each y */
    SERIES_MARK,  /* a vertical line at each x */
    SERIES_TEXT,  /* its label, centred on its one point */
    SERIES_FIELD, /* `upper` holds a value at each (x, y) of an even grid, by rows */
};

/* Curves differ by stroke as well as ink. */
enum stroke { STROKE_SOLID, STROKE_DASHED, STROKE_DOTTED };

struct series {
    enum series_kind kind;
    enum ink ink;
    enum stroke stroke;
    uint32_t glyph;  /* for points; 0 is a single dot */
    uint32_t tag;    /* a letter set on a line, to tell it from others of its stroke; or 0 */
    bool alternate;  /* dashed where it has no colour to differ by, and in ASCII */
    bool background; /* it does not stretch the axes */
    bool pinnable;   /* worth keeping on screen to compare with */
    bool unlisted;   /* left out of the legend */
    int columns;     /* of a field */
    char label[64];
    int count;
    double *x, *y, *upper;
};

/* The point that bears the tag. Each letter stands further along than the one before. */
static inline int series_tag_index(const struct series *series)
{
    return series->count * (int)(5 + 2 * (series->tag % 8)) / 23;
}

/* Must a legend show the tag? Not if it is the whole label. */
static inline bool series_tag_needs_key(const struct series *series)
{
    return series->tag && !string_is(series->label, (const char[]){(char)series->tag, '\0'});
}

struct extent {
    double low, high;
};

struct axis {
    char label[48];
    bool heading; /* the label is a data file's own */
    bool log, from_zero;
    bool bare;        /* no ticks */
    double low, high; /* fixed if low < high */
};

/* Zero-initialise, or use figure_new. */
struct figure {
    char name[64]; /* the same for the same plot of another state */
    char title[128];
    int hidden; /* plots like it that had no room, which `key` brings */
    char key;
    struct axis x, y;
    struct series *series; /* later ones are drawn on top */
    int count;
    char *message; /* shown in place of the plot; may be NULL */
    bool stale;
};

struct figure figure_new(const char *name, const char *title_format, ...) PRINTF_LIKE(2, 3);
void figure_free(struct figure *figure);
void axis_label(struct axis *axis, const char *label);

/* Adds a series like `look`, with room for `count` zeroed points. Valid until the next is added. */
struct series *figure_add(struct figure *figure, struct series look, const char *label, int count);
struct series *figure_add_xy(struct figure *figure, struct series look, const char *label,
                             const double *x, const double *y, int count);
/* A level or a mark. */
void figure_add_rule(struct figure *figure, struct series look, const char *label, double value);
/* The lines along which a field on an even grid over the figure's fixed axes crosses `levels`. */
void figure_add_contours(struct figure *figure, struct series look, const char *label,
                         const double *field, int side, const double *levels, int level_count);

/* draw.c */
void figure_draw(struct canvas *canvas, struct rect rect, const struct figure *figure);

/* Figures that are shown or exported together. Zero-initialise. */
struct sheet {
    struct figure *figures;
    struct rect *places;
    int count;
};

/* Takes the figure over, and returns where it now lives. */
struct figure *sheet_add(struct sheet *sheet, struct figure figure, struct rect place);
void sheet_draw(struct canvas *canvas, const struct sheet *sheet);
void sheet_free(struct sheet *sheet);
