/* Quantities sampled densely enough to be drawn as curves, whatever the data's own spacing. */
#pragma once

#include "problem/model.h"

struct curve {
    int quantity;
    bool over_time;
    double at;        /* its position if it runs over time, and otherwise its time */
    int first, count; /* its entries */
};

/* Zero-initialise, add to it, and close it. */
struct curves {
    struct curve *items;
    int count;
    struct table *rows;         /* until it is closed */
    double *along;              /* the t or x of each entry */
    struct observations design; /* to solve for; its observations are the entries */
};

/* Curves in time start at t = 0, unless the data would then have less than half of the axis. */
double curves_start(const struct model *model);
/* One for each of a quantity's sensors. */
void curves_add_traces(struct curves *curves, const struct model *model, int quantity);
void curves_add_profile(struct curves *curves, const struct model *model, int quantity,
                        double time);
void curves_close(struct curves *curves);
void curves_free(struct curves *curves);
/* NULL if there is none. */
const struct curve *curves_find(const struct curves *curves, int quantity, bool over_time,
                                double at);
