/* The vector loops of the solver. All arrays are vectors (see vector_new), indexed by node. */
#pragma once

#include "base/memory.h"
#include "problem/model.h"

enum { STAGES = 6 };

/* How a loop obtains F. */
enum reaction_form {
    FORM_GIVEN, /* read from an array */
    FORM_CENTRAL,
    FORM_CENTRAL_ADVECTING,
    FORM_BACKWARD_ADVECTING,
    FORM_EXPANDED,
    FORM_EXPANDED_ADVECTING,
};

struct stencil {
    enum reaction_form form;
    int cells;
    int count; /* the loops cover nodes 0 to count - 1 */
    bool flux[2];
    double h;
    double coupling; /* D / h² */
    double terms[FUSED_TERMS];
    const double *given; /* F, for FORM_GIVEN */
};

/* A Cash-Karp step in progress. */
struct march {
    double a[STAGES][STAGES]; /* times the step; row s makes stage s + 1, and the last the new u */
    double gap[STAGES];       /* fifth- minus fourth-order weights, times the step */
    double *u;
    double *error; /* the sum of the differences between the two members */
    double *stage[2];
    double *slope[STAGES - 1];
    /* Each boundary value, offset + gain * u, at the times of a batch of steps. */
    double *offset[2], *gain[2];
};

/* A step has five times of its own: its stage at c = 1 shares the next step's first. */
enum { TIMES_PER_STEP = 5 };
static const int stage_time_index[STAGES] = {0, 1, 2, 3, 5, 4};

static inline double *march_input(const struct march *march, int stage)
{
    return stage == 0 ? march->u : march->stage[stage % 2];
}

/* Imposes boundary values, or fluxes through ghost nodes. The outermost left ghost gives the
 * quasilinear scheme its slope behind the first node: one-sided, or the flux itself. */
static inline void stencil_close(const struct stencil *stencil, double *u, double left,
                                 double right)
{
    const int n = stencil->cells;
    if (stencil->flux[SIDE_LEFT]) {
        u[-1] = u[1] - 2 * stencil->h * left;
        u[-2] = u[0] - 2 * stencil->h * left;
    } else {
        u[0] = left;
        u[-1] = 2 * left - u[1];
    }
    if (stencil->flux[SIDE_RIGHT])
        u[n + 1] = u[n - 1] + 2 * stencil->h * right;
    else
        u[n] = right;
}

static inline double march_end(const struct stencil *stencil, const struct march *march,
                               enum side side, int time, const double *u)
{
    const double offset = march->offset[side][time];
    return stencil->flux[side]
               ? offset + march->gain[side][time] * u[side == SIDE_LEFT ? 0 : stencil->cells]
               : offset;
}

/* Closes a stage's input with the boundary values at one of the batch's times. */
static inline void march_close(const struct stencil *stencil, const struct march *march, int time,
                               double *u)
{
    stencil_close(stencil, u, march_end(stencil, march, SIDE_LEFT, time, u),
                  march_end(stencil, march, SIDE_RIGHT, time, u));
}

struct range {
    double low, high;
};

struct kernel {
    /* Whole steps, for a fused F and boundaries linear in u. */
    void (*steps)(const struct stencil *stencil, const struct march *march, int count);
    /* One stage, for FORM_GIVEN; its input must be closed. */
    void (*stage)(const struct stencil *stencil, const struct march *march, int stage);
    /* The right-hand side of a closed u. */
    void (*slope)(const struct stencil *stencil, const double *u, double *out);
    /* out = the sum of weights[j] * vectors[j]; `out` may be one of them. */
    void (*combine)(double *out, int count, const double *weights, double *const *vectors,
                    int terms);
    /* Both ends are NaN if any value is not finite. */
    struct range (*range)(const double *values, int count);
    /* The largest magnitude; NaN if any value is not finite. */
    double (*norm)(const double *values, int count);
};

extern const struct kernel kernel_portable, kernel_avx2, kernel_avx512;
