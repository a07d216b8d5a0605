#include "problem/observations.h"

#include "base/memory.h"

#include <math.h>

struct profile observations_start(const struct table *table, int quantity)
{
    int rows = 0;
    while (table->has_times && rows < table->count && table->rows[rows].t == 0)
        rows++;
    struct profile profile = {
        .x = NEW(double, rows + 2), .u = NEW(double, rows + 2), .name = "data"};
    for (const struct row *from = table->rows, *to = from, *end = from + rows; from < end;
         from = to) {
        double sum = 0;
        for (; to < end && to->x == from->x && to->quantity == from->quantity; to++)
            sum += to->u;
        if (from->quantity != quantity)
            continue;
        profile.x[profile.count] = from->x;
        profile.u[profile.count++] = sum / (double)(to - from);
    }
    return profile;
}

/* Returns the point of each row, by its index, or -1 if it is left out. Free the result. */
static int *find_points(struct observations *made, const struct table *table, double time,
                        unsigned starting)
{
    int *points = NEW(int, table->count);
    const struct row *last = NULL;
    for (const struct row *row = table->rows; row < table->rows + table->count; row++) {
        points[row->index] = -1;
        if (row->t == 0 && starting & 1U << row->quantity)
            continue;
        const bool new_time = !last || row->t != last->t;
        if (new_time) {
            made->first[made->time_count] = made->point_count;
            made->times[made->time_count++] = isnan(time) ? row->t : time;
        }
        if (new_time || row->x != last->x || row->quantity != last->quantity) {
            made->quantity[made->point_count] = row->quantity;
            made->x[made->point_count++] = row->x;
        }
        points[row->index] = made->point_count - 1;
        last = row;
    }
    made->first[made->time_count] = made->point_count;
    return points;
}

static void add_observation(struct observations *made, const struct row *row, int point)
{
    if (made->lines) {
        made->values[made->count] = row->u;
        made->lines[made->count] = row->line;
    }
    if (made->spreads) {
        made->spreads[made->count] = row->sd > 0 ? row->sd : 1;
        made->log_spreads += log(made->spreads[made->count]);
    }
    made->point[made->count++] = point;
}

struct observations observations_from(const struct table *table, double time, unsigned starting)
{
    const int total = table->count;
    int *order = NEW(int, total);
    bool measured = false, spread = false;
    for (int i = 0; i < total; i++) {
        order[table->rows[i].index] = i;
        measured |= table->rows[i].line > 0;
        spread |= table->rows[i].sd > 0;
    }
    struct observations made = {.point = NEW(int, total),
                                .values = measured ? NEW(double, total) : NULL,
                                .lines = measured ? NEW(int, total) : NULL,
                                .spreads = spread ? NEW(double, total) : NULL,
                                .x = vector_new(total),
                                .quantity = NEW(int, total),
                                .times = NEW(double, total),
                                .first = NEW(int, total + 1)};
    int *points = find_points(&made, table, time, starting);
    for (int index = 0; index < total; index++)
        if (points[index] >= 0)
            add_observation(&made, &table->rows[order[index]], points[index]);
    free(points);
    free(order);
    return made;
}

struct observations observations_even(double left, double right, int positions, double end,
                                      int times, int fields)
{
    const int per_time = positions * fields, total = per_time * times;
    const struct observations made = {.count = total,
                                      .point = NEW(int, total),
                                      .point_count = total,
                                      .x = vector_new(total),
                                      .quantity = NEW(int, total),
                                      .time_count = times,
                                      .times = NEW(double, times),
                                      .first = NEW(int, times + 1)};
    for (int i = 0; i < total; i++) {
        made.point[i] = i;
        made.x[i] = left + (right - left) * (i % positions) / (positions - 1);
        made.quantity[i] = i % per_time / positions;
    }
    for (int i = 0; i < times; i++) {
        made.times[i] = i + 1 == times ? end : end * i / (times - 1);
        made.first[i + 1] = (i + 1) * per_time;
    }
    return made;
}

bool observations_same_values(const struct observations *one, const struct observations *other)
{
    if (!one->values || !other->values || one->count != other->count)
        return false;
    double *a = doubles_clone(one->values, one->count),
           *b = doubles_clone(other->values, one->count);
    doubles_sort(a, one->count);
    doubles_sort(b, one->count);
    int same = 0;
    while (same < one->count && a[same] == b[same])
        same++;
    free(a);
    free(b);
    return same == one->count;
}

void observations_free(struct observations *observations)
{
    free(observations->point);
    free(observations->values);
    free(observations->lines);
    free(observations->spreads);
    vector_free(observations->x);
    free(observations->quantity);
    free(observations->times);
    free(observations->first);
}

int observations_time_of(const struct observations *observations, int point)
{
    int low = 0;
    for (int high = observations->time_count; high - low > 1;) {
        const int middle = (low + high) / 2;
        if (observations->first[middle] <= point)
            low = middle;
        else
            high = middle;
    }
    return low;
}
