#include "plot/paint.h"

#include "base/memory.h"

#include <math.h>

/* A braille cell is two dots wide and four high. */
enum { BRAILLE = 0x2800, DOTS_ACROSS = 2, DOTS_DOWN = 4 };

static const char ascii_strokes[] = {
    [STROKE_SOLID] = '*', [STROKE_DASHED] = '+', [STROKE_DOTTED] = '.'};

struct dot {
    double x, y; /* from the top left */
};

static bool is_ascii(const struct canvas *canvas)
{
    return canvas->display.charset == CHARSET_ASCII;
}

static enum stroke stroke_of(const struct canvas *canvas, const struct series *series)
{
    return series->alternate && (is_ascii(canvas) || canvas->display.palette == PALETTE_NONE)
               ? STROKE_DASHED
               : series->stroke;
}

static struct style style_of(const struct painter *painter, const struct series *series)
{
    return STYLE(painter->faded ? INK_FAINT : series->ink);
}

static struct dot dot_at(const struct painter *painter, double x_place, double y_place)
{
    return (struct dot){x_place * (painter->area.width * DOTS_ACROSS - 1),
                        (1 - y_place) * (painter->area.height * DOTS_DOWN - 1)};
}

int paint_column(const struct painter *painter, double place)
{
    return painter->area.x + (int)floor((dot_at(painter, place, 0).x + 0.5) / DOTS_ACROSS);
}

int paint_row(const struct painter *painter, double place)
{
    return painter->area.y + (int)floor((dot_at(painter, 0, place).y + 0.5) / DOTS_DOWN);
}

static struct cell *cell_in(const struct painter *painter, int x, int y)
{
    return rect_contains(painter->area, x, y) ? canvas_at(painter->canvas, x, y) : NULL;
}

/* Over a solid bar a character is reversed, so that the bar stays whole. */
static void put_over(struct cell *cell, uint32_t code, struct style style)
{
    const bool solid = (cell->code >= U'▅' && cell->code <= U'█') || cell->style.reverse;
    *cell = (struct cell){code, 0, solid ? STYLE(cell->style.ink, .reverse = true) : style};
}

/* Dashes are whole cells, so a dashed curve on top of a solid one lets both inks show. */
static void plot_dot(const struct painter *painter, const struct series *series, struct dot dot,
                     bool steep)
{
    static const unsigned bits[DOTS_ACROSS][DOTS_DOWN] = {{0x01, 0x02, 0x04, 0x40},
                                                          {0x08, 0x10, 0x20, 0x80}};
    const int x = (int)floor(dot.x + 0.5), y = (int)floor(dot.y + 0.5);
    struct cell *cell = x < 0 || y < 0 ? NULL
                                       : cell_in(painter, painter->area.x + x / DOTS_ACROSS,
                                                 painter->area.y + y / DOTS_DOWN);
    const enum stroke stroke = stroke_of(painter->canvas, series);
    const int along = steep ? y : x;
    const bool gap = stroke == STROKE_DASHED
                         ? along / 4 % 2
                         : stroke == STROKE_DOTTED && along % (is_ascii(painter->canvas) ? 2 : 3);
    /* In ASCII a dot would take the whole cell from a bar. */
    if (!cell || gap || (is_ascii(painter->canvas) && stroke == STROKE_DOTTED && cell->code != ' '))
        return;
    const uint32_t others = (cell->code & ~0xFFU) == BRAILLE ? cell->code : BRAILLE;
    const char ascii = ascii_strokes[series->kind == SERIES_POINTS ? STROKE_DOTTED : stroke];
    put_over(cell,
             is_ascii(painter->canvas) ? (uint32_t)ascii
                                       : others | bits[x % DOTS_ACROSS][y % DOTS_DOWN],
             style_of(painter, series));
}

static struct dot point_of(const struct painter *painter, const struct series *series, int i)
{
    return dot_at(painter, scale_place(&painter->x, series->x[i]),
                  scale_place(&painter->y, series->y[i]));
}

/* Narrows the shares of a segment to those where one coordinate is from -1 to `size`. */
static void clip(double from, double change, double size, double *first, double *last)
{
    if (change == 0) {
        *last = from < -1 || from > size ? -1 : *last;
        return;
    }
    const double a = (-1 - from) / change, b = (size - from) / change;
    *first = fmax(*first, fmin(a, b));
    *last = fmin(*last, fmax(a, b));
}

static void paint_line(const struct painter *painter, const struct series *series)
{
    for (int i = 0; i < series->count; i++) {
        const struct dot from = point_of(painter, series, i);
        const struct dot to = point_of(painter, series, int_min(i + 1, series->count - 1));
        if (isnan(from.x + from.y + to.x + to.y))
            continue;
        const double across = to.x - from.x, down = to.y - from.y;
        double first = 0, last = 1;
        clip(from.x, across, painter->area.width * DOTS_ACROSS, &first, &last);
        clip(from.y, down, painter->area.height * DOTS_DOWN, &first, &last);
        const int steps =
            last < first ? -1 : 1 + (int)(fmax(fabs(across), fabs(down)) * (last - first));
        for (int step = 0; step <= steps; step++) {
            const double share = first + (last - first) * step / steps;
            plot_dot(painter, series, (struct dot){from.x + share * across, from.y + share * down},
                     fabs(down) > 1.5 * fabs(across));
        }
    }
}

static uint32_t glyph_for(const struct canvas *canvas, uint32_t glyph)
{
    return glyph >= 0x80 && is_ascii(canvas) ? (uint32_t)*unicode_spelling(glyph) : glyph;
}

static void paint_points(const struct painter *painter, const struct series *series, int from,
                         int to)
{
    for (int i = from; i < to; i++) {
        const double x = scale_place(&painter->x, series->x[i]),
                     y = scale_place(&painter->y, series->y[i]);
        if (isnan(x + y))
            continue;
        struct cell *cell = cell_in(painter, paint_column(painter, x), paint_row(painter, y));
        if (!series->glyph)
            plot_dot(painter, series, dot_at(painter, x, y), false);
        else if (cell)
            *cell = (struct cell){glyph_for(painter->canvas, series->glyph), 0,
                                  STYLE(style_of(painter, series).ink, .bold = true)};
    }
}

static double middle_of(const struct painter *painter, double column)
{
    return painter->x.low +
           (painter->x.high - painter->x.low) * (column + 0.5) / painter->area.width;
}

/* The index of the series' evenly spaced x nearest to a column's middle; may be out of range. */
static int nearest_index(const struct painter *painter, double first, double last, int count,
                         int column)
{
    const double x = middle_of(painter, column);
    const double index = (x - first) / (last - first) * (count - 1);
    return isfinite(index) ? (int)lround(real_clamp(index, -1, count)) : -1;
}

static void paint_bars(const struct painter *painter, const struct series *series)
{
    const struct rect area = painter->area;
    for (int column = 0; column < area.width && series->count > 1; column++) {
        const int bin = nearest_index(painter, series->x[0], series->x[series->count - 1],
                                      series->count, column);
        const double place =
            bin < 0 || bin >= series->count ? NAN : scale_place(&painter->y, series->y[bin]);
        int eighths = place > 0 ? (int)lround(fmin(place, 1) * area.height * 8) : 0;
        for (int y = area.y + area.height - 1; eighths > 0; y--, eighths -= 8) {
            const int filled = int_min(eighths, 8);
            canvas_put(painter->canvas, area.x + column, y,
                       is_ascii(painter->canvas) ? (uint32_t) "__..::##"[filled - 1]
                                                 : U'▀' + (uint32_t)filled,
                       style_of(painter, series));
        }
    }
}

/* Its edges at x, between the points on either side; NaN beyond its ends. `next` only moves on. */
static struct extent band_at(const struct series *series, double x, int *next)
{
    while (*next < series->count && series->x[*next] < x)
        ++*next;
    if (*next == 0 || *next == series->count)
        return (struct extent){NAN, NAN};
    const int i = *next;
    const double back = (series->x[i] - x) / (series->x[i] - series->x[i - 1]);
    return (struct extent){series->y[i] + back * (series->y[i - 1] - series->y[i]),
                           series->upper[i] + back * (series->upper[i - 1] - series->upper[i])};
}

static void paint_band(const struct painter *painter, const struct series *series)
{
    const struct rect area = painter->area;
    for (int column = 0, next = 0; column < area.width; column++) {
        /* Over the column's whole width, so that a steep band has no gaps. */
        struct extent edges = {NAN, NAN};
        for (int side = -1; side <= 1; side++) {
            const struct extent own =
                band_at(series, middle_of(painter, column + 0.4 * side), &next);
            edges = (struct extent){fmin(edges.low, own.low), fmax(edges.high, own.high)};
        }
        const double high = scale_place(&painter->y, edges.high),
                     low = scale_place(&painter->y, edges.low);
        if (isnan(high + low))
            continue;
        const int top = int_max(area.y, paint_row(painter, high));
        const int bottom = int_min(area.y + area.height - 1, paint_row(painter, low));
        canvas_fill(painter->canvas, (struct rect){area.x + column, top, 1, bottom - top + 1}, U'░',
                    style_of(painter, series));
    }
}

static void paint_rules(const struct painter *painter, const struct series *series)
{
    const bool level = series->kind == SERIES_LEVEL;
    const struct rect area = painter->area;
    for (int i = 0; i < series->count; i++) {
        const double place =
            level ? scale_place(&painter->y, series->y[i]) : scale_place(&painter->x, series->x[i]);
        for (int n = 0; place >= 0 && place <= 1 && n < (level ? area.width : area.height); n++) {
            struct cell *cell = level ? cell_in(painter, area.x + n, paint_row(painter, place))
                                      : cell_in(painter, paint_column(painter, place), area.y + n);
            if (cell)
                put_over(cell, glyph_for(painter->canvas, level ? U'┄' : U'┊'),
                         style_of(painter, series));
        }
    }
}

void paint_heat(struct canvas *canvas, int x, int y, double upper, double lower)
{
    static const uint32_t blocks[] = U"·░▒▓█", letters[] = U".:-=+*#%@";
    if (isnan(upper + lower))
        return;
    const enum ink top = INK_HEAT + (unsigned)real_clamp(upper * HEAT_INKS, 0, HEAT_INKS - 1);
    const enum ink bottom = INK_HEAT + (unsigned)real_clamp(lower * HEAT_INKS, 0, HEAT_INKS - 1);
    const int shades = is_ascii(canvas) ? COUNT_OF(letters) - 1 : COUNT_OF(blocks) - 1;
    const int shade = (int)real_clamp((upper + lower) / 2 * shades, 0, shades - 1);
    if (canvas->display.palette == PALETTE_RICH && !is_ascii(canvas))
        canvas_put(canvas, x, y, U'▀', STYLE(top, .paper = bottom));
    else
        canvas_put(canvas, x, y, (is_ascii(canvas) ? letters : blocks)[shade], STYLE(INK_NUMERIC));
}

static void paint_field(const struct painter *painter, const struct series *series)
{
    const struct rect area = painter->area;
    const struct scale scale = scale_of_field(series);
    const int rows = series->count / series->columns;
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++) {
            double halves[2];
            for (int half = 0; half < 2; half++) {
                const int row =
                    (int)lround((1 - (y + 0.25 + 0.5 * half) / area.height) * (rows - 1));
                halves[half] = scale_place(
                    &scale,
                    series->upper[row * series->columns +
                                  (int)lround((x + 0.5) / area.width * (series->columns - 1))]);
            }
            paint_heat(painter->canvas, area.x + x, area.y + y, halves[0], halves[1]);
        }
}

static void paint_text(const struct painter *painter, const struct series *series)
{
    const double x = scale_place(&painter->x, series->x[0]),
                 y = scale_place(&painter->y, series->y[0]);
    if (!(isfinite(x) && y >= 0 && y <= 1))
        return;
    const int width = int_min(canvas_measure(painter->canvas, series->label), painter->area.width);
    const int left = paint_column(painter, x) - width / 2;
    canvas_text(painter->canvas,
                int_clamp(left, painter->area.x, painter->area.x + painter->area.width - width),
                paint_row(painter, y), width, style_of(painter, series), series->label);
}

void paint_tag(const struct painter *painter, const struct series *series)
{
    const int at = series_tag_index(series);
    struct series tag = *series;
    tag.glyph = series->tag;
    if (series->tag && series->count > 0)
        paint_points(painter, &tag, at, at + 1);
}

void paint_series(const struct painter *painter, const struct series *series)
{
    switch (series->kind) {
    case SERIES_LINE: paint_line(painter, series); break;
    case SERIES_POINTS: paint_points(painter, series, 0, series->count); break;
    case SERIES_BARS: paint_bars(painter, series); break;
    case SERIES_BAND: paint_band(painter, series); break;
    case SERIES_LEVEL:
    case SERIES_MARK: paint_rules(painter, series); break;
    case SERIES_TEXT: paint_text(painter, series); break;
    case SERIES_FIELD: paint_field(painter, series); break;
    }
}

int paint_sample(struct canvas *canvas, int x, int y, const struct series *series)
{
    static const char *const strokes[][2] = {{"⠒⠒", "**"}, {"⠂⠒", "++"}, {"⠂⠐", ".."}};
    static const uint32_t glyphs[] = {[SERIES_BARS] = U'█',
                                      [SERIES_BAND] = U'░',
                                      [SERIES_LEVEL] = U'┄',
                                      [SERIES_MARK] = U'┊',
                                      [SERIES_FIELD] = ' '};
    if (series->kind == SERIES_LINE) {
        canvas_text(canvas, x, y, SAMPLE_WIDTH, STYLE(series->ink),
                    strokes[stroke_of(canvas, series)][is_ascii(canvas)]);
        if (series_tag_needs_key(series))
            canvas_put(canvas, x + 1, y, series->tag, STYLE(series->ink, .bold = true));
        return SAMPLE_WIDTH;
    }
    const uint32_t dot = is_ascii(canvas) ? '.' : U'⠢';
    canvas_put(canvas, x, y,
               series->kind != SERIES_POINTS ? glyphs[series->kind]
               : series->glyph               ? series->glyph
                                             : dot,
               STYLE(series->ink));
    return 1;
}
