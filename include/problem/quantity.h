/* What can be observed: the fields, and after them the measures. */
#pragma once

#include "expr/parse.h"

/* For rows that have their own standard deviations, while sigma is for others. */
enum { NO_SIGMA = -1 };

struct quantity {
    char name[LIMIT_NAME_BYTES + 1];
    bool has_x;
    int sigma; /* the parameter that scales its noise */
    int count; /* of its observations */
    /* Where it is followed through time, ascending; none if its data are better drawn along x. */
    double sensors[LIMIT_SENSORS];
    int sensor_count;
};

/* Formulas in x, t, the fields, their slopes, and the reductions. Reduction j is the symbol
 * SYMBOL_REDUCED + j; it may use those before it, and its limits use only t and parameters. */
struct measures {
    expr_id formulas[LIMIT_MEASURES];
    struct expr_reduction reductions[LIMIT_REDUCTIONS];
    int count, reduction_count;
};

/* Where the fields' values come from. The last two have their formulas put in. */
enum basis { BASIS_MESH, BASIS_START, BASIS_EXACT, BASIS_COUNT };

/* All the symbols that a formula uses, by itself or through its reductions. */
symbol_set measures_uses(const struct measures *measures, const struct expr_pool *pool,
                         expr_id formula);
