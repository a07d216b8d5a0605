/* Figures as one SVG slide. Declared in plot/export.h. */
#include "base/memory.h"
#include "plot/export.h"
#include "plot/scale.h"

#include <math.h>

enum { PAGE_WIDTH = 1280, PAGE_HEIGHT = 720, HEADING = 60, LETTER = 8 };

struct box {
    double x, y, width, height;
};

struct plotter {
    struct text *out;
    struct box area;
    struct scale x, y;
};

static void add_escaped(struct text *out, const char *string)
{
    while (*string) {
        const uint32_t code = unicode_next(&string);
        if (unicode_is_control(code) || code == 0xFFFE || code == 0xFFFF) /* not allowed in XML */
            text_add(out, " ");
        else if (code == '<' || code == '>' || code == '&')
            text_add(out, code == '<' ? "&lt;" : code == '>' ? "&gt;" : "&amp;");
        else
            unicode_add(out, code);
    }
}

static void add_text(struct text *out, double x, double y, const char *attributes,
                     const char *string)
{
    if (isnan(x + y))
        return;
    text_format(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    add_escaped(out, string);
    text_add(out, "</text>\n");
}

static void add_rect(struct text *out, struct box box, enum ink ink, const char *attributes)
{
    if (isfinite(box.x + box.y + box.width + box.height) && box.width > 0 && box.height > 0)
        text_format(
            out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"#%06x\" %s/>\n",
            box.x, box.y, box.width, box.height, ink_rgb(ink), attributes);
}

static double page_x(const struct plotter *plotter, double x)
{
    return plotter->area.x + plotter->area.width * scale_place(&plotter->x, x);
}

static double page_y(const struct plotter *plotter, double y)
{
    return plotter->area.y + plotter->area.height * (1 - scale_place(&plotter->y, y));
}

static void open_path(struct text *out, const struct series *series)
{
    static const char *const dashes[] = {"none", "9 7", "2 5"};
    const bool rule = series->kind == SERIES_LEVEL || series->kind == SERIES_MARK;
    text_format(
        out,
        "<path fill=\"none\" stroke=\"#%06x\" stroke-width=\"%s\" stroke-dasharray=\"%s\" d=\"",
        ink_rgb(series->ink), rule || series->count > 300 ? "1.5" : "2.5",
        rule ? "4 4" : dashes[series->stroke]);
}

static void add_line(const struct plotter *plotter, const struct series *series)
{
    const struct box area = plotter->area;
    open_path(plotter->out, series);
    for (int i = 0, joined = 0; i < series->count; i++) {
        const double x = page_x(plotter, series->x[i]), y = page_y(plotter, series->y[i]);
        if (series->kind == SERIES_LEVEL && !isnan(y))
            text_format(plotter->out, "M%.1f %.1fh%.1f", area.x, y, area.width);
        else if (series->kind == SERIES_MARK && !isnan(x))
            text_format(plotter->out, "M%.1f %.1fv%.1f", x, area.y, area.height);
        else if (!isnan(x + y))
            text_format(plotter->out, "%c%.1f %.1f", joined ? 'L' : 'M', x, y);
        joined = !isnan(x + y);
    }
    text_add(plotter->out, "\"/>\n");
}

static void add_glyph(struct text *out, uint32_t glyph, enum ink ink, double x, double y)
{
    struct text letter = {0};
    unicode_add(&letter, glyph);
    char *look =
        string_format("text-anchor=\"middle\" font-size=\"16\" font-weight=\"bold\" fill=\"#%06x\"",
                      ink_rgb(ink));
    add_text(out, x, y + 5, look, letter.data);
    free(look);
    text_free(&letter);
}

/* Points keep their glyphs, and curves their letters, so that a print needs no colour. */
static void add_point(struct text *out, const struct series *series, double x, double y)
{
    if (series->glyph && series->glyph != U'•')
        add_glyph(out, series->glyph, series->ink, x, y);
    else if (!isnan(x + y))
        text_format(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%s\" fill=\"#%06x\"/>\n", x, y,
                    series->glyph ? "4.5" : "1.5", ink_rgb(series->ink));
}

static void add_band(const struct plotter *plotter, const struct series *series)
{
    text_format(plotter->out, "<polygon fill=\"#%06x\" opacity=\"0.25\" points=\"",
                ink_rgb(series->ink));
    for (int n = 0; n < 2 * series->count; n++) {
        const int i = n < series->count ? n : 2 * series->count - 1 - n;
        const double y = page_y(plotter, n < series->count ? series->y[i] : series->upper[i]);
        if (!isnan(y) && !isnan(page_x(plotter, series->x[i])))
            text_format(plotter->out, "%.1f,%.1f ", page_x(plotter, series->x[i]), y);
    }
    text_add(plotter->out, "\"/>\n");
}

static void add_field(const struct plotter *plotter, const struct series *series)
{
    const struct scale scale = scale_of_field(series);
    const int rows = series->count / series->columns;
    const double width = plotter->area.width / (series->columns - 1) + 1,
                 height = plotter->area.height / (rows - 1) + 1;
    for (int i = 0; i < series->count; i++)
        if (isfinite(series->upper[i]))
            add_rect(plotter->out,
                     (struct box){page_x(plotter, series->x[i]) - width / 2,
                                  page_y(plotter, series->y[i]) - height / 2, width, height},
                     INK_HEAT +
                         (unsigned)real_clamp(scale_place(&scale, series->upper[i]) * HEAT_INKS, 0,
                                              HEAT_INKS - 1),
                     "");
}

static void add_series(const struct plotter *plotter, const struct series *series)
{
    if (series->kind == SERIES_BAND)
        add_band(plotter, series);
    else if (series->kind == SERIES_FIELD)
        add_field(plotter, series);
    else if (series->kind == SERIES_TEXT)
        add_text(plotter->out, page_x(plotter, series->x[0]), page_y(plotter, series->y[0]) + 5,
                 "text-anchor=\"middle\"", series->label);
    else if (series->kind != SERIES_POINTS && series->kind != SERIES_BARS)
        add_line(plotter, series);
    if (series->tag && series->count > 0) {
        const int at = series_tag_index(series);
        const double y = page_y(plotter, series->y[at]);
        add_glyph(plotter->out, series->tag, series->ink, page_x(plotter, series->x[at]),
                  y + (y < plotter->area.y + 24 ? 14 : -14)); /* above, if there is room */
    }
    for (int i = 0; series->kind == SERIES_POINTS && i < series->count; i++)
        add_point(plotter->out, series, page_x(plotter, series->x[i]),
                  page_y(plotter, series->y[i]));
    for (int i = 0; series->kind == SERIES_BARS && series->count > 1 && i < series->count; i++) {
        const double width = page_x(plotter, series->x[1]) - page_x(plotter, series->x[0]),
                     top = page_y(plotter, series->y[i]);
        add_rect(plotter->out,
                 (struct box){page_x(plotter, series->x[i]) - width / 2, top, width,
                              page_y(plotter, 0) - top},
                 series->ink, "opacity=\"0.6\"");
    }
}

static void add_axes(const struct plotter *plotter, const struct figure *figure)
{
    const struct box area = plotter->area;
    const struct ticks across = scale_ticks(&plotter->x, (int)(area.width / 90)),
                       up = scale_ticks(&plotter->y, (int)(area.height / 40));
    for (int i = 0; i < across.count; i++) {
        const double x = area.x + area.width * across.place[i];
        add_rect(plotter->out, (struct box){x - 0.5, area.y, 1, area.height}, INK_FAINT,
                 "opacity=\"0.2\"");
        add_text(plotter->out, x, area.y + area.height + 20, "text-anchor=\"middle\"",
                 across.label[i].text);
    }
    for (int i = 0; i < up.count; i++) {
        const double y = area.y + area.height * (1 - up.place[i]);
        add_rect(plotter->out, (struct box){area.x, y - 0.5, area.width, 1}, INK_FAINT,
                 "opacity=\"0.2\"");
        add_text(plotter->out, area.x - 8, y + 5, "text-anchor=\"end\"", up.label[i].text);
    }
    add_text(plotter->out, area.x + area.width / 2, area.y + area.height + 40,
             "text-anchor=\"middle\" font-style=\"italic\"", figure->x.label);
    if (!*figure->y.label)
        return;
    char *turned = string_format("text-anchor=\"middle\" font-style=\"italic\" "
                                 "transform=\"translate(%.1f %.1f) rotate(-90)\"",
                                 area.x - 62, area.y + area.height / 2);
    add_text(plotter->out, 0, 0, turned, figure->y.label);
    free(turned);
}

static void add_legend(struct text *out, const struct figure *figure, double x, double y)
{
    for (const struct series *series = figure->series; series < figure->series + figure->count;
         series++) {
        if (series->kind == SERIES_FIELD) {
            const struct scale scale = scale_of_field(series);
            char *range =
                string_format("from %s (dark) to %s (light)", number_short(scale.low).text,
                              number_short(scale.high).text);
            add_text(out, x, y, "", range);
            free(range);
        }
        if (series->unlisted || series->kind == SERIES_FIELD)
            continue;
        if (series->kind == SERIES_POINTS) {
            add_point(out, series, x + 12, y - 5);
        } else if (series->kind == SERIES_BARS || series->kind == SERIES_BAND) {
            add_rect(out, (struct box){x + 4, y - 11, 18, 12}, series->ink, "opacity=\"0.5\"");
        } else {
            open_path(out, series);
            text_format(out, "M%.1f %.1fh24\"/>\n", x, y - 5);
        }
        char *label = series_tag_needs_key(series)
                          ? string_format("%c: %s", (char)series->tag, series->label)
                          : string_copy(series->label);
        add_text(out, x + 30, y, "", label);
        x += 46 + LETTER * unicode_width(label, CHARSET_UNICODE);
        free(label);
    }
}

static void add_figure(struct text *out, const struct figure *figure, struct box box, int number)
{
    const struct plotter plotter = {
        out,
        {box.x + 76, box.y + 52, fmax(10, box.width - 100), fmax(10, box.height - 102)},
        scale_of(figure, ALONG_X),
        scale_of(figure, ALONG_Y)};
    add_text(out, plotter.area.x, box.y + 20, "font-size=\"18\" font-weight=\"bold\"",
             figure->title);
    if (figure->message) {
        add_text(out, plotter.area.x, plotter.area.y + 20, "", figure->message);
        return;
    }
    add_legend(out, figure, plotter.area.x, box.y + 42);
    if (!figure->x.bare)
        add_axes(&plotter, figure);
    text_format(out, "<clipPath id=\"area%d\">", number);
    add_rect(out, plotter.area, INK_PLAIN, "");
    text_format(out, "</clipPath><g clip-path=\"url(#area%d)\">\n", number);
    for (int i = 0; i < figure->count; i++)
        add_series(&plotter, &figure->series[i]);
    text_add(out, "</g>\n");
}

void export_svg(struct text *out, const struct sheet *sheet, const char *title)
{
    const int columns = int_max(1, (int)ceil(sqrt(sheet->count))),
              rows = int_max(1, (sheet->count + columns - 1) / columns);
    const double width = (double)PAGE_WIDTH / columns,
                 height = fmax(220, (double)(PAGE_HEIGHT - HEADING) / rows);
    text_format(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
        "viewBox=\"0 0 %d %.0f\" font-family=\"sans-serif\" font-size=\"14\" fill=\"#202020\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
        PAGE_WIDTH, HEADING + rows * height);
    add_text(out, 24, 40, "font-size=\"26\" font-weight=\"bold\"", title);
    for (int i = 0; i < sheet->count; i++) {
        const int row = i / columns;
        add_figure(out, &sheet->figures[i],
                   (struct box){i % columns * width, HEADING + row * height, width, height}, i);
    }
    text_add(out, "</svg>\n");
}
