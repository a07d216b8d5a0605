#include "estimate/landmarks.h"

#include "base/memory.h"
#include "expr/sharp.h"
#include "scheme/partition.h"

/* For one part: forty jumps, at a hundred pieces each before they are joined. */
enum { MOST_PARTS = 4096 };
/* What a piece may hide, as a share of its part's area: no more than rounding does. */
static const double negligible = 1e-14;

struct part {
    struct probe probe;
    struct encloser *encloser;
    double spacing;
};

struct landmarks {
    struct part *parts;
    int part_count;
    symbol_set uses;
    struct partition partition;
    double *x;
    int count, capacity;
    struct theta theta; /* that they were found for */
    struct enclosure span;
};

static struct enclosure enclose(struct probe *probe, double from, double to)
{
    const struct part *part = (struct part *)probe;
    const struct enclosure variables[SYMBOL_PARAMETER] = {
        [SYMBOL_X] = enclosure_over(from, to, real_min(to - from, part->spacing))};
    return encloser_run(part->encloser, variables);
}

struct landmarks *landmarks_new(const struct model *model, expr_id formula, symbol_set still)
{
    const struct expr_pool *pool = &model->equation.pool;
    const struct expr_parts parts =
        expr_outermost_sharp(pool, formula, SYMBOL_VARIABLES & ~SYMBOL_BIT(SYMBOL_T));
    struct landmarks *self = NEW(struct landmarks, 1);
    self->parts = NEW(struct part, parts.count);
    for (int i = 0; i < parts.count; i++) {
        self->uses |= pool->nodes[parts.ids[i]].uses;
        self->parts[self->part_count++] =
            (struct part){{enclose}, encloser_new(pool, parts.ids[i]), 0};
    }
    free(parts.ids);
    if (!(self->uses & SYMBOL_VARIABLES & ~still))
        return self;
    landmarks_free(self);
    return NULL;
}

void landmarks_free(struct landmarks *landmarks)
{
    if (!landmarks)
        return;
    for (int i = 0; i < landmarks->part_count; i++)
        encloser_free(landmarks->parts[i].encloser);
    partition_free(&landmarks->partition);
    free(landmarks->parts);
    free(landmarks->x);
    free(landmarks);
}

static bool add_part(struct landmarks *self, struct part *part)
{
    struct partition *partition = &self->partition;
    const struct partition_goal goal = {.from = self->span.low,
                                        .to = self->span.high,
                                        .tolerance = negligible,
                                        .most_pieces = MOST_PARTS,
                                        .locate_switches = true};
    part->spacing = self->span.swing;
    encloser_bind(part->encloser, self->theta.value);
    partition_make(partition, &part->probe, &goal);
    if (partition->exhausted)
        return false;
    partition_join(partition, &part->probe, &goal);
    if (self->count + partition->count > self->capacity) {
        self->capacity = 2 * (self->count + partition->count);
        self->x = RESIZE(double, self->x, self->capacity);
    }
    for (int i = 1; i < partition->count; i++)
        self->x[self->count++] = partition->pieces[i].from;
    return true;
}

struct places landmarks_find(struct landmarks *landmarks, const struct theta *theta,
                             struct enclosure x)
{
    if (x.low != landmarks->span.low || x.high != landmarks->span.high ||
        !theta_agrees(theta, &landmarks->theta, landmarks->uses)) {
        landmarks->span = x;
        landmarks->theta = *theta;
        landmarks->count = 0;
        for (int i = 0; i < landmarks->part_count && landmarks->count >= 0; i++)
            if (!add_part(landmarks, &landmarks->parts[i]))
                landmarks->count = -1;
        if (landmarks->count > 0)
            doubles_sort(landmarks->x, landmarks->count);
    }
    return (struct places){landmarks->x, landmarks->count};
}
