/* Where and when the solution is observed. */
#pragma once

#include "expr/profile.h"
#include "table/table.h"

/* Repeated rows share one point, and the solver predicts each point once. */
struct observations {
    int count;      /* m */
    int *point;     /* of each observation, in the order given */
    double *values; /* of each observation; NULL for synthetic data */
    int *lines;     /* of each in the data file; likewise */

    double *spreads;    /* the standard deviation that each comes with; NULL if none has one */
    double log_spreads; /* the sum of their logarithms */
    int point_count;
    double *x;     /* a vector: of each point, grouped by time, then by quantity, then ascending */
    int *quantity; /* of each point */

    int time_count;
    double *times; /* ascending */
    int *first;    /* the points at times[i] are first[i] up to first[i + 1] */
};

/* The rows of a sorted table, but for those at t = 0 of the quantities whose bits are in
 * `starting`. All are taken at `time`, unless that is NaN. Rows from a file bring their values. */
struct observations observations_from(const struct table *table, double time, unsigned starting);
/* Through the means of a quantity's rows at t = 0, with room for a knot at each end. */
struct profile observations_start(const struct table *table, int quantity);
/* Even positions from `left` to `right`, at even times from 0 to `end`, or at `end` alone.
 * Each time has all the positions of one field, and then those of the next. */
struct observations observations_even(double left, double right, int positions, double end,
                                      int times, int fields);
/* Are both measured, with the same values? Their order, and the units of x and t, may differ. */
bool observations_same_values(const struct observations *one, const struct observations *other);
void observations_free(struct observations *observations);
/* The index into `times` of a point. */
int observations_time_of(const struct observations *observations, int point);
