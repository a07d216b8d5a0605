/* Cuts a span into pieces on each of which a formula is smooth, bisecting the roughest first. */
#pragma once

#include "expr/interval.h"

/* Embed as the first member of the struct that knows the formula. */
struct probe {
    struct enclosure (*enclose)(struct probe *probe, double from, double to);
};

struct piece {
    double from, to;
    struct enclosure value;
};

struct partition_goal {
    double from, to;
    double tolerance; /* on a piece's hidden area, as a share of the formula's whole area */
    int most_pieces;
    bool whole_numbers;   /* cut at these, until a piece is one long */
    bool locate_switches; /* to the last digit, however little they hide */
};

/* Zero-initialise; one may be reused for many spans. */
struct partition {
    struct piece *pieces; /* in order */
    int count;
    double area;    /* roughly the integral of the formula's magnitude */
    bool exhausted; /* it ran out of pieces */
    struct piece *open;
    int open_count, capacity;
};

void partition_make(struct partition *partition, struct probe *probe,
                    const struct partition_goal *goal);
/* Bisection leaves a trail of ever shorter pieces on its way to a feature; this makes them one. */
void partition_join(struct partition *partition, struct probe *probe,
                    const struct partition_goal *goal);
void partition_free(struct partition *partition);

/* The most that samples of the piece can miss of its integral. */
static inline double piece_hidden(const struct piece *piece)
{
    return piece->value.rough * (piece->to - piece->from);
}

/* Is it too short to be cut again? */
bool piece_is_least(const struct piece *piece, const struct partition_goal *goal);
