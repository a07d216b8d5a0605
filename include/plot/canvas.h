/* A grid of character cells. Everything drawn is clipped, and made safe for the terminal. */
#pragma once

#include "base/unicode.h"
#include "plot/ink.h"

struct rect {
    int x, y, width, height;
};

struct style {
    enum ink ink;
    bool bold, reverse;
    enum ink paper; /* a heat ink, or INK_PLAIN */
};

#define STYLE(...) ((struct style){.ink = __VA_ARGS__})

struct cell {
    uint32_t code; /* 0 for the right half of a wide character */
    uint32_t mark; /* a combining character, or 0 */
    struct style style;
};

enum palette { PALETTE_NONE, PALETTE_BASIC, PALETTE_RICH };

/* What the output device can show. */
struct display {
    enum charset charset;
    enum palette palette;
};

struct canvas {
    int width, height;
    struct display display;
    struct cell *cells;
};

struct canvas canvas_new(int width, int height, struct display display);
void canvas_free(struct canvas *canvas);

/* NULL outside the canvas. */
struct cell *canvas_at(const struct canvas *canvas, int x, int y);
/* A character one column wide; in ASCII, the first of its spelling. */
void canvas_put(struct canvas *canvas, int x, int y, uint32_t code, struct style style);
void canvas_fill(struct canvas *canvas, struct rect rect, uint32_t code, struct style style);

/* One line in at most `width` columns, ended by an ellipsis if cut. Returns the columns used. */
int canvas_text(struct canvas *canvas, int x, int y, int width, struct style style,
                const char *string);
int canvas_format(struct canvas *canvas, int x, int y, int width, struct style style,
                  const char *format, ...) PRINTF_LIKE(6, 7);
int canvas_measure(const struct canvas *canvas, const char *string);

/* Wrapped text. Both return the rows that all of it needs. */
int canvas_paragraph(struct canvas *canvas, struct rect rect, struct style style,
                     const char *string);
int canvas_paragraph_rows(const struct canvas *canvas, int width, const char *string);

/* Clears and frames the rectangle, and returns its inside. */
struct rect canvas_box(struct canvas *canvas, struct rect rect, const char *title);

/* As lines of text, with colour escapes unless the palette is none. */
void canvas_write(struct text *out, const struct canvas *canvas);

/* Each takes a strip off `rest` and returns it. */
struct rect rect_take_top(struct rect *rest, int rows);
struct rect rect_take_bottom(struct rect *rest, int rows);
struct rect rect_take_left(struct rect *rest, int columns);
bool rect_contains(struct rect rect, int x, int y);
