/* Finds what a formula does between evenly spaced samples, and samples it there too.
 *
 * The span is a row of patches, each of length 1 with two Gauss points. Where the formula is not
 * smooth over a patch, zooming replaces its two samples by values with the right mean and slope. */
#pragma once

#include "scheme/partition.h"

/* Zero-initialise but for `width`; one may be reused. The arrays are vectors with two Gauss points
 * per piece. */
struct zoom {
    struct partition partition;
    int count; /* of the points */
    double *place, *weight;
    double *x, *value; /* for the caller to fill, as are `width` more columns */
    double *columns[SYMBOL_PARAMETER];
    int width;
    int capacity;
    double *block;
};

/* Of a Gauss point from the middle of its piece, as a share of the piece. */
#define ZOOM_GAUSS 0.28867513459481287

void zoom_free(struct zoom *zoom);
/* Places points in every patch that is not smooth. `tolerance` is as for a partition. */
void zoom_by_probe(struct zoom *zoom, struct probe *probe, int patches, double tolerance);
/* The same for a function that bends only at ascending `knots`, at (knot - origin) / length. */
void zoom_by_knots(struct zoom *zoom, const double *knots, int count, double origin, double length,
                   int patches);
/* Once `value` is filled: corrects the samples, two per patch. */
void zoom_correct(const struct zoom *zoom, double *samples);
