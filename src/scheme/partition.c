#include "scheme/partition.h"

#include "base/memory.h"

/* Near zero, doubles would allow a thousand bisections. No span has features this much shorter. */
static const double shortest_share = 1e-30;

void partition_free(struct partition *partition)
{
    free(partition->pieces);
    free(partition->open);
}

static double middle_of(const struct piece *piece, const struct partition_goal *goal)
{
    const double middle = (piece->from + piece->to) / 2;
    return goal->whole_numbers && piece->to - piece->from > 1 ? floor(middle) : middle;
}

bool piece_is_least(const struct piece *piece, const struct partition_goal *goal)
{
    const double middle = middle_of(piece, goal);
    return middle <= piece->from || middle >= piece->to ||
           piece->to - piece->from < shortest_share * (goal->to - goal->from);
}

/* The open pieces are a heap, with the one that hides most on top. */
static void push(struct partition *self, struct piece piece)
{
    int at = self->open_count++;
    for (; at > 0 && piece_hidden(&self->open[(at - 1) / 2]) < piece_hidden(&piece);
         at = (at - 1) / 2)
        self->open[at] = self->open[(at - 1) / 2];
    self->open[at] = piece;
}

static struct piece pop(struct partition *self)
{
    const struct piece top = self->open[0], last = self->open[--self->open_count];
    int at = 0;
    for (int child = 1; child < self->open_count; at = child, child = 2 * at + 1) {
        child += child + 1 < self->open_count &&
                 piece_hidden(&self->open[child + 1]) > piece_hidden(&self->open[child]);
        if (piece_hidden(&self->open[child]) <= piece_hidden(&last))
            break;
        self->open[at] = self->open[child];
    }
    self->open[at] = last;
    return top;
}

/* A rough piece counts for what it surely holds, so that a spike's height is not taken for area. */
static double area_of(const struct piece *piece)
{
    const double height =
        piece->value.rough > 0 ? enclosure_smallest(piece->value) : enclosure_largest(piece->value);
    return isfinite(height) ? height * (piece->to - piece->from) : 0;
}

static void add(struct partition *self, struct probe *probe, double from, double to)
{
    if (self->count + self->open_count == self->capacity) {
        self->capacity = int_max(16, 2 * self->capacity);
        self->pieces = RESIZE(struct piece, self->pieces, self->capacity);
        self->open = RESIZE(struct piece, self->open, self->capacity);
    }
    const struct piece piece = {from, to, probe->enclose(probe, from, to)};
    self->area += area_of(&piece);
    push(self, piece);
}

static int by_position(const void *left, const void *right)
{
    const double a = ((const struct piece *)left)->from, b = ((const struct piece *)right)->from;
    return (a > b) - (a < b);
}

void partition_make(struct partition *partition, struct probe *probe,
                    const struct partition_goal *goal)
{
    partition->count = partition->open_count = 0;
    partition->area = 0;
    partition->exhausted = false;
    add(partition, probe, goal->from, goal->to);
    while (partition->open_count > 0) {
        const struct piece piece = pop(partition);
        const bool hides = piece_hidden(&piece) > goal->tolerance * fmax(0, partition->area);
        const bool wanted = (hides || (goal->locate_switches && piece.value.switches)) &&
                            !piece_is_least(&piece, goal);
        if (wanted && partition->count + partition->open_count + 2 <= goal->most_pieces) {
            const double middle = middle_of(&piece, goal);
            partition->area -= area_of(&piece);
            add(partition, probe, piece.from, middle);
            add(partition, probe, middle, piece.to);
        } else {
            partition->exhausted |= wanted && hides;
            partition->pieces[partition->count++] = piece;
        }
    }
    qsort(partition->pieces, (size_t)partition->count, sizeof(struct piece), by_position);
}

void partition_join(struct partition *partition, struct probe *probe,
                    const struct partition_goal *goal)
{
    int kept = 0;
    for (int i = 1; i < partition->count; i++) {
        struct piece *last = &partition->pieces[kept];
        const struct piece *next = &partition->pieces[i];
        if (!last->value.switches && !next->value.switches) {
            const struct piece both = {last->from, next->to,
                                       probe->enclose(probe, last->from, next->to)};
            if (!both.value.switches && piece_hidden(&both) <= goal->tolerance * partition->area) {
                *last = both;
                continue;
            }
        }
        partition->pieces[++kept] = *next;
    }
    partition->count = kept + 1;
}
