#include "problem/observations.h"

#include "base/memory.h"

/* Averages the leading rows at t = 0 by position, and returns how many there are. */
static int take_profile(const struct table *table, struct profile *profile)
{
    int rows = 0;
    while (table->has_times && rows < table->count && table->rows[rows].t == 0)
        rows++;
    *profile = (struct profile){.x = NEW(double, rows), .u = NEW(double, rows), .name = "data"};
    for (int from = 0, to = 0; from < rows; from = to) {
        double sum = 0;
        for (; to < rows && table->rows[to].x == table->rows[from].x; to++)
            sum += table->rows[to].u;
        profile->x[profile->count] = table->rows[from].x;
        profile->u[profile->count++] = sum / (to - from);
    }
    return rows;
}

struct observations observations_from(const struct table *table, double time, bool measured,
                                      struct profile *profile)
{
    const int total = table->count;
    struct observations made = {.point = NEW(int, total),
                                .values = measured ? NEW(double, total) : NULL,
                                .x = vector_new(total),
                                .quantity = NEW(int, total),
                                .times = NEW(double, total),
                                .first = NEW(int, total + 1)};
    const int start = profile ? take_profile(table, profile) : 0;
    for (int i = 0; i < total; i++) {
        const struct row *row = &table->rows[i];
        const bool new_time = i == start || (i > start && row->t != row[-1].t);
        if (new_time) {
            made.first[made.time_count] = made.point_count;
            made.times[made.time_count++] = table->has_times ? row->t : time;
        }
        if (new_time || (i > start && (row->x != row[-1].x || row->quantity != row[-1].quantity))) {
            made.quantity[made.point_count] = row->quantity;
            made.x[made.point_count++] = row->x;
        }
        made.point[row->index] = made.point_count - 1;
        if (made.values)
            made.values[row->index] = row->u;
    }
    made.first[made.time_count] = made.point_count;
    for (int i = 0; i < total; i++) {
        if (made.point[i] < 0) /* went into the profile */
            continue;
        if (made.values)
            made.values[made.count] = made.values[i];
        made.point[made.count++] = made.point[i];
    }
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

void observations_free(struct observations *observations)
{
    free(observations->point);
    free(observations->values);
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
