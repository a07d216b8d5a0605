#include "plot/export.h"

#include "base/file.h"
#include "base/memory.h"
#include "problem/quote.h"

#include <math.h>
#include <string.h>

enum export_format export_format_of(const char *path)
{
    static const char *const endings[] = {".csv", ".txt", ".svg"};
    enum export_format format = 0;
    while (format < EXPORT_UNKNOWN && !string_is(path, STANDARD_STREAM) &&
           !string_ends(path, endings[format]))
        format++;
    return format;
}

/* Quoted, and with an apostrophe before what a spreadsheet would take for a formula. */
static void add_field(struct text *out, const char *string)
{
    text_add(out, *string && strchr("=+-@", *string) ? "\"'" : "\"");
    for (; *string; string++)
        text_format(out, "%s%c", *string == '"' ? "\"" : "", *string);
    text_add(out, "\",");
}

static void add_value(struct text *out, double value, const char *after)
{
    text_format(out, "%s%s", isfinite(value) ? number_exact(value).text : "", after);
}

void export_csv(struct text *out, const struct sheet *sheet, const char *title)
{
    text_add(out, "# title = ");
    quote_write(out, title);
    text_add(out, "\nfigure,series,x,y,z\n");
    for (const struct figure *figure = sheet->figures; figure < sheet->figures + sheet->count;
         figure++)
        for (const struct series *series = figure->series; series < figure->series + figure->count;
             series++)
            for (int i = 0; i < series->count; i++) {
                add_field(out, figure->title);
                add_field(out, series->label);
                add_value(out, series->x[i], ",");
                add_value(out, series->y[i], ",");
                add_value(out,
                          series->kind == SERIES_BAND || series->kind == SERIES_FIELD
                              ? series->upper[i]
                              : NAN,
                          "\n");
            }
}

/* The figures in their places, without colour. */
static void export_text(struct text *out, const struct sheet *sheet, const char *title,
                        enum charset charset)
{
    int width = 0, height = 0;
    for (int i = 0; i < sheet->count; i++) {
        width = int_max(width, sheet->places[i].x + sheet->places[i].width);
        height = int_max(height, sheet->places[i].y + sheet->places[i].height);
    }
    struct canvas canvas = canvas_new(width, height, (struct display){charset, PALETTE_NONE});
    sheet_draw(&canvas, sheet);
    unicode_display(out, title, charset);
    text_add(out, "\n");
    canvas_write(out, &canvas);
    canvas_free(&canvas);
}

void export_sheet(struct text *out, enum export_format format, const struct sheet *sheet,
                  const char *title, enum charset charset)
{
    if (format == EXPORT_SVG)
        export_svg(out, sheet, title);
    else if (format == EXPORT_TEXT)
        export_text(out, sheet, title, charset);
    else
        export_csv(out, sheet, title);
}
