/* Axis ranges and round ticks. */
#pragma once

#include "plot/figure.h"

/* Always finite, with low < high, whatever the data. On a log scale both are logarithms. */
struct scale {
    double low, high;
    bool log;
};

enum direction { ALONG_X, ALONG_Y };

struct scale scale_of(const struct figure *figure, enum direction direction);
/* The range of a field's values. */
struct scale scale_of_field(const struct series *field);
/* From 0 at the low end to 1 at the high end; NaN for NaN. */
double scale_place(const struct scale *scale, double value);

enum { MOST_TICKS = 16 };

struct ticks {
    int count;
    double place[MOST_TICKS];
    struct number label[MOST_TICKS]; /* all different */
    int widest;
};

/* At most `most` ticks, and two where `most` allows. */
struct ticks scale_ticks(const struct scale *scale, int most);

/* Two figures of a value, in the manner of the ticks. */
struct number scale_label(const struct scale *scale, double value);
/* Widens a scale a little, so that its ticks fall evenly on the middles of so many rows, whose
 * outer `edge` shares lie beyond the middles. False if no round step does that. */
bool scale_snap(struct scale *scale, int rows, double edge, struct ticks *ticks);

/* The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
double round_step(double limit);
