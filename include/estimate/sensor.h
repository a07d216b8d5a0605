/* Reads the fields and their slopes anywhere, each with its error. */
#pragma once

#include "estimate/estimate.h"
#include "expr/interval.h"

struct sensed {
    double value, error;
};

/* Fill in the first two, and call sensor_attach for each field. */
struct sensor {
    struct meshes meshes;
    const double *along; /* the estimate at the nodes, as a state; NULL for errors of zero */
    struct sensed_field {
        double everywhere;    /* a floor under the errors of its values */
        double time;          /* the time error, whose shape is not known */
        double steepest;      /* of its slopes; negative until it is needed */
        double largest_error; /* of the values that were read, a slope's counting over a cell */
    } fields[LIMIT_FIELDS];
    struct failure unresolved; /* where a slope has no estimate; its x is NaN if there is none */
};

void sensor_attach(struct sensor *sensor, int field, double everywhere, double time_error);
/* The nearest position that is strictly inside x's piece of the mesh, so that a formula which
 * switches at the piece's end goes with the slopes that are read there. */
double sensor_place(const struct sensor *sensor, double x);
/* `symbol` is a field's value or slope. */
struct sensed sensor_read(struct sensor *sensor, int symbol, double x);
/* Over a span within one piece, widened by its error if `with_error`. */
struct enclosure sensor_enclose(struct sensor *sensor, int symbol, double from, double to,
                                bool with_error);
