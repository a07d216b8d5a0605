/* Sets the predictions that a posterior was made of against better ones. */
#pragma once

#include "target/posterior.h"

enum audit_result {
    AUDIT_UNMADE, /* nothing to audit, or cancelled */
    AUDIT_PASSED,
    AUDIT_UNAFFORDABLE,    /* every finer solve takes too many steps */
    AUDIT_SURROGATE_WRONG, /* a solve on the same mesh would have passed */
    AUDIT_MESH_WRONG,
};

/* A point to audit. The caller fills in all but the last three fields. */
struct audited {
    double point[LIMIT_UNKNOWNS];
    int cells, finer_cells;
    int chain; /* that drew it, if any */
    double estimate, bound;
    double error; /* as far as it is known; infinite if the finer solve fails */
};

struct audit {
    enum audit_result result;
    int count; /* of the points */
    struct audited
        worst;     /* the first that failed; else that with the largest error for its estimate */
    bool by_exact; /* its error is against the exact solution */
};

/* Evaluates each point as the target does. Its predictions must lie within their estimate of a
 * solve on the finer mesh, and of the exact solution if one fits, in the norm of the rule. Adds its
 * solves to `solves`. */
struct audit audit_points(const struct target *target, const struct audited *points, int count,
                          long *solves);

static inline bool audit_refutes(const struct audit *audit)
{
    return audit->result == AUDIT_SURROGATE_WRONG || audit->result == AUDIT_MESH_WRONG;
}

/* For an audit that refutes: a sentence, without its stop, on the error that it found. */
void audit_describe(struct text *out, const struct model *model, const struct audit *audit);
