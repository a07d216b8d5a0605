/* The equations and their conditions, as they were stated. */
#pragma once

#include "expr/expr.h"
#include "problem/observations.h"

enum side { SIDE_LEFT, SIDE_RIGHT };

/* Each is the power of x in the volume element. */
enum geometry { GEOMETRY_SLAB, GEOMETRY_CYLINDER, GEOMETRY_SPHERE };

enum end_kind {
    END_NONE,     /* the field does not diffuse, or the ends are periodic */
    END_VALUE,    /* the formula, in x and t, is the field's value */
    END_RELATION, /* the formula is zero; it may use any field and slope, but no term */
};

/* A relation is linear in the slopes that have one at that end, unless it holds where those are
 * zero. `no flux` is the sum of the field's weighted fluxes, and at a centre it is the slope. */
struct end {
    enum end_kind kind;
    expr_id formula;
};

/* (f)_x, or div(f) if it is radial. The flux f is in x, t, the fields and their slopes. */
struct term {
    expr_id flux;
    bool radial; /* never in a slab */
};

/* factor * u_t = right. */
struct field {
    char name[LIMIT_NAME_BYTES + 1];
    expr_id factor; /* in x, t and the fields' values */
    expr_id right;  /* linear in the terms, whose weights may use anything else */
    bool diffuses;  /* one of its terms has its own slope in the flux */
    struct end ends[2];
    expr_id initial;        /* EXPR_NONE for `initial = data` */
    struct profile profile; /* for that */
    expr_id exact;          /* EXPR_NONE if not given */
};

struct equation {
    struct expr_pool pool;
    int field_count, term_count;
    struct field fields[LIMIT_FIELDS];
    struct term terms[LIMIT_TERMS];
    enum geometry geometry;
    bool periodic;
};
