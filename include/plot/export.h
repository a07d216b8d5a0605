/* Figures as files. */
#pragma once

#include "plot/figure.h"

enum export_format { EXPORT_CSV, EXPORT_TEXT, EXPORT_SVG, EXPORT_UNKNOWN };

/* By the file's ending; CSV for standard output. */
enum export_format export_format_of(const char *path);

/* One row per point: figure, series, x, y, and a band's upper edge or a field's value. */
void export_csv(struct text *out, const struct sheet *sheet, const char *title);
/* A 16:9 slide. */
void export_svg(struct text *out, const struct sheet *sheet, const char *title);

void export_sheet(struct text *out, enum export_format format, const struct sheet *sheet,
                  const char *title, enum charset charset);
