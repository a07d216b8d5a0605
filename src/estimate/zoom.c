#include "estimate/zoom.h"

#include "base/memory.h"

/* Beyond one per patch: enough for fifty jumps, at forty bisections each. */
enum { SPARE_PIECES = 2048 };

void zoom_free(struct zoom *zoom)
{
    partition_free(&zoom->partition);
    vector_free(zoom->block);
}

static void make_room(struct zoom *zoom, int points)
{
    zoom->count = 0;
    if (points <= zoom->capacity)
        return;
    vector_free(zoom->block);
    zoom->capacity = 2 * points;
    double **slots[4 + SYMBOL_PARAMETER] = {&zoom->place, &zoom->weight, &zoom->x, &zoom->value};
    for (int n = 0; n < zoom->width; n++)
        slots[4 + n] = &zoom->columns[n];
    zoom->block = vector_block(zoom->capacity, slots, 4 + zoom->width);
}

static void add_points(struct zoom *zoom, double from, double to)
{
    for (int side = -1; side <= 1 && from < to; side += 2) {
        /* Rounding must not move the point of a very short piece into the next patch. */
        zoom->place[zoom->count] =
            real_min((from + to) / 2 + side * ZOOM_GAUSS * (to - from), nextafter(to, from));
        zoom->weight[zoom->count++] = (to - from) / 2;
    }
}

void zoom_by_probe(struct zoom *zoom, struct probe *probe, int patches, double tolerance)
{
    const struct partition *partition = &zoom->partition;
    partition_make(&zoom->partition, probe,
                   &(struct partition_goal){.to = patches,
                                            .tolerance = tolerance,
                                            .most_pieces = patches + SPARE_PIECES,
                                            .whole_numbers = true});
    make_room(zoom, 2 * partition->count);
    for (const struct piece *piece = partition->pieces;
         piece < partition->pieces + partition->count; piece++)
        if (piece->to - piece->from < 1)
            add_points(zoom, piece->from, piece->to);
}

void zoom_by_knots(struct zoom *zoom, const double *knots, int count, double origin, double length,
                   int patches)
{
    zoom->partition.count = 0;
    make_room(zoom, 4 * count);
    double from = 0;
    for (int i = 0; i <= count; i++) {
        const double knot =
            i < count ? real_clamp((knots[i] - origin) / length, 0, patches) : patches;
        add_points(zoom, from, real_min(knot, ceil(from)));
        if (knot > ceil(from))
            add_points(zoom, real_max(floor(knot), ceil(from)), knot);
        from = knot;
    }
}

void zoom_correct(const struct zoom *zoom, double *samples)
{
    for (int i = 0; i < zoom->count;) {
        const int patch = (int)zoom->place[i];
        double mean = 0, moment = 0;
        for (; i < zoom->count && (int)zoom->place[i] == patch; i++) {
            const double part = isfinite(zoom->value[i]) ? zoom->weight[i] * zoom->value[i] : 0;
            mean += part;
            moment += part * (zoom->place[i] - patch - 0.5);
        }
        samples[2 * patch] = mean - moment / ZOOM_GAUSS;
        samples[2 * patch + 1] = mean + moment / ZOOM_GAUSS;
    }
}
