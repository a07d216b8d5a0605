#include "plot/scale.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double largest = 1e300;
/* A log axis shows at most this many decades below its top. */
static const double most_decades = 16;

static void include(struct scale *scale, const double *values, int count)
{
    for (int i = 0; i < count; i++) {
        const double value = scale->log ? log10(values[i]) : values[i];
        if (isfinite(value)) {
            scale->low = real_min(scale->low, value);
            scale->high = real_max(scale->high, value);
        }
    }
}

/* Gives an empty, constant or all but constant range some width. */
static struct scale make_usable(struct scale scale)
{
    if (!(scale.low <= scale.high))
        return (struct scale){0, 1, scale.log};
    const double limit = scale.log ? log10(largest) : largest;
    scale.low = real_clamp(scale.low, -limit, limit);
    scale.high = real_clamp(scale.high, -limit, limit);
    const double size = fmax(fabs(scale.low), fabs(scale.high));
    const double middle = (scale.low + scale.high) / 2;
    if (scale.log && scale.high - scale.low < 0.7)
        return (struct scale){middle - 0.35, middle + 0.35, true};
    if (scale.log)
        return (struct scale){fmax(scale.low, scale.high - most_decades), scale.high, true};
    if (size < 1 / largest)
        return (struct scale){scale.low < 0 ? -1 : 0, 1, false};
    if (scale.high - scale.low < 1e-10 * size)
        return (struct scale){middle - 0.1 * size, middle + 0.1 * size, false};
    return scale;
}

struct scale scale_of(const struct figure *figure, enum direction direction)
{
    const struct axis *axis = direction == ALONG_X ? &figure->x : &figure->y;
    struct scale scale = {INFINITY, -INFINITY, axis->log};
    if (axis->low < axis->high) {
        include(&scale, (const double[]){axis->low, axis->high}, 2);
        return make_usable(scale);
    }
    for (int i = 0; i < figure->count; i++) {
        const struct series *series = &figure->series[i];
        if (series->background)
            continue;
        include(&scale, direction == ALONG_X ? series->x : series->y, series->count);
        if (direction == ALONG_Y && series->kind == SERIES_BAND)
            include(&scale, series->upper, series->count);
    }
    if (axis->from_zero)
        include(&scale, (const double[]){0}, 1);
    scale = make_usable(scale);
    const double margin = 0.03 * (scale.high - scale.low);
    return (struct scale){scale.low - (axis->from_zero ? 0 : margin), scale.high + margin,
                          scale.log};
}

struct scale scale_of_field(const struct series *field)
{
    struct scale scale = {INFINITY, -INFINITY, false};
    include(&scale, field->upper, field->count);
    return make_usable(scale);
}

double scale_place(const struct scale *scale, double value)
{
    if (scale->log)
        value = log10(value);
    const double place = (value - scale->low) / (scale->high - scale->low);
    return isnan(place) ? place : real_clamp(place, -1e3, 1e3);
}

double round_step(double limit)
{
    const double power = pow(10, floor(log10(limit) + 1e-9));
    const double lead = limit / power * (1 + 1e-9);
    return power * (lead >= 5 ? 5 : lead >= 2 ? 2 : 1);
}

/* From 1 to 2, 2 to 5, and 5 to 10. */
static double next_step(double step)
{
    return round_step(2.6 * step);
}

/* 1e-4, not 1e-04. */
static struct number compact(double value, int digits, bool scientific)
{
    struct number number = {"0"};
    if (value == 0 || !scientific)
        return value == 0 ? number : number_digits(value, digits);
    snprintf(number.text, sizeof number.text, "%.*e", int_clamp(digits - 1, 0, 16), value);
    char *end = strchr(number.text, 'e');
    const int exponent = (int)strtol(end + 1, NULL, 10);
    while (digits > 1 && end[-1] == '0')
        end--;
    end -= end[-1] == '.';
    snprintf(end, 8, "e%d", exponent % 1000);
    return number;
}

static void add_tick(struct ticks *ticks, const struct scale *scale, double value,
                     struct number label)
{
    const double place = scale_place(scale, value);
    if (place < -1e-9 || place > 1 + 1e-9)
        return;
    if (ticks->count < MOST_TICKS) {
        ticks->place[ticks->count] = real_clamp(place, 0, 1);
        ticks->label[ticks->count] = label;
        ticks->widest = int_max(ticks->widest, (int)strlen(label.text));
    }
    ticks->count++;
}

static bool is_scientific(const struct scale *scale)
{
    const double size = fmax(fabs(scale->low), fabs(scale->high));
    return scale->log ? scale->low < -3.3 || scale->high > 5 : size < 2e-3 || size >= 1e6;
}

struct number scale_label(const struct scale *scale, double value)
{
    return compact(value, 2, is_scientific(scale));
}

static struct ticks linear_ticks(const struct scale *scale, double step)
{
    const double size = fmax(fabs(scale->low), fabs(scale->high));
    const bool scientific = is_scientific(scale);
    const int digits = (int)(floor(log10(size)) - floor(log10(step))) + 2;
    const double first = floor(scale->low / step);
    struct ticks ticks = {0};
    for (int i = 0; (first + i - 1) * step <= scale->high && ticks.count <= MOST_TICKS; i++)
        add_tick(&ticks, scale, (first + i) * step,
                 compact((first + i) * step, digits, scientific));
    return ticks;
}

/* A stride of 0 adds 2 and 5 in each decade. */
static struct ticks log_ticks(const struct scale *scale, int stride)
{
    static const double leads[] = {1, 2, 5};
    const bool scientific = is_scientific(scale);
    struct ticks ticks = {0};
    for (int decade = (int)floor(scale->low); decade <= scale->high + 1e-9; decade++)
        for (int i = 0; i < (stride ? decade % stride == 0 : COUNT_OF(leads)); i++)
            add_tick(&ticks, scale, leads[i] * pow(10, decade),
                     compact(leads[i] * pow(10, decade), 1, scientific));
    return ticks;
}

struct ticks scale_ticks(const struct scale *scale, int most)
{
    most = int_clamp(most, 1, MOST_TICKS);
    struct ticks finer = {0};
    double step = round_step((scale->high - scale->low) / (most + 1));
    for (int stride = 0;; stride++) {
        const struct ticks ticks =
            scale->log ? log_ticks(scale, stride) : linear_ticks(scale, step);
        if (ticks.count > most) {
            step = next_step(step);
            finer = ticks;
            continue;
        }
        if (ticks.count >= 2 || most < 2 || finer.count < 2 || finer.count > MOST_TICKS)
            return ticks;
        /* One tick shows no scale: take the two outer ones of the finer set. */
        finer.place[1] = finer.place[finer.count - 1];
        finer.label[1] = finer.label[finer.count - 1];
        finer.count = 2;
        return finer;
    }
}

/* The scale on which each row is worth `unit`, with the range in its middle or on its foot. */
static bool lay_on_rows(const struct scale *range, int rows, double edge, double unit,
                        struct scale *scale)
{
    const double first = floor(range->low / unit + edge + 1e-9),
                 last = ceil(range->high / unit - edge - 1e-9);
    const double foot = first - (range->low == 0 ? 0 : floor((rows - 1 - (last - first)) / 2));
    *scale = (struct scale){(foot - edge) * unit, (foot + rows - 1 + edge) * unit, range->log};
    return last - first < rows;
}

bool scale_snap(struct scale *scale, int rows, double edge, struct ticks *ticks)
{
    /* Ticks on every row crowd a tall plot, and a scale half as wide again wastes it. */
    const int closest = rows < 6    ? 1
                        : rows < 16 ? 2
                                    : 3,
              furthest = int_max(int_min(rows - 1, 5), rows / 3);
    const struct scale range = *scale;
    double least = 1.5 * (range.high - range.low) / (rows - 1);
    bool found = false;
    for (int apart = furthest; apart >= closest; apart--) {
        double step = round_step(apart * (range.high - range.low) / rows);
        struct scale laid;
        while (!lay_on_rows(&range, rows, edge, step / apart, &laid))
            step = next_step(step);
        /* Of scales that are as tight, keep the one with fewer ticks, unless it has but two. */
        const double slack = found && ticks->count == 2 ? 1e-9 : -1e-9;
        if (step / apart >= least * (1 + slack) || (range.log && step < 1))
            continue;
        const struct ticks own =
            range.log ? log_ticks(&laid, (int)step) : linear_ticks(&laid, step);
        if (own.count < 2 || own.count > MOST_TICKS)
            continue;
        least = step / apart;
        *scale = laid;
        *ticks = own;
        found = true;
    }
    return found;
}
