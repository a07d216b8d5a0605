/* The equation on one mesh: the system of ODEs u' = G(t, u). */
#pragma once

#include "expr/machine.h"
#include "scheme/crossing.h"
#include "scheme/kernel.h"
#include "scheme/tridiagonal.h"

/* What limits a time step, at one state. */
struct rates {
    double growth; /* the largest positive dF/du */
    double decay;  /* the largest negative one, as a positive number; Robin ends count */
    double speed;  /* the largest |dF/du_x| */
};

struct system {
    const struct model *model;
    const struct kernel *kernel;
    struct stencil stencil;
    int first, last; /* the nodes that are unknown: not those with a boundary value */
    double diffusion;
    /* Formulas are evaluated strictly inside this span, so a switch at its end takes one side. */
    struct range window;

    struct machine *reaction, *by_u, *by_ux;
    struct machine *expansion; /* what the quasilinear scheme adds to F; NULL for the others */
    struct machine *end_value[2], *end_by_u[2], *end_offset[2];
    struct machine *diffusion_value, *term_value[FUSED_TERMS];

    struct crossings *crossings; /* NULL if a step can miss nothing */
    double *x, *ux, *f, *f_by_u, *f_by_ux, *spare, *times, *values;
    double end_gain[2]; /* d(flux)/du, from the last system_linearise */
    double height;      /* the largest |u| seen in this solve */
    double *block;
};

/* `fuse` allows the fused kernel where the equation has its form. */
void system_init(struct system *system, const struct model *model, int cells, enum isa isa,
                 bool fuse);
void system_free(struct system *system);
void system_bind(struct system *system, const struct theta *theta);

static inline int system_size(const struct system *system)
{
    return system->last - system->first + 1;
}

static inline double system_time(const struct system *system, double t)
{
    return real_clamp(t, system->window.low, system->window.high);
}

/* Sets u's boundary and ghost nodes for time t. The functions below need a closed u. */
void system_close(struct system *system, double t, double *u);
/* Fills `ux` with the scheme's slopes. */
void system_differentiate(struct system *system, const double *u);
/* Fills `f`, unless the kernel computes F itself. */
void system_react(struct system *system, double t, const double *u);
void system_slope(struct system *system, double t, const double *u, double *out);
void system_expansion_error(struct system *system, double t, const double *u, double *out);
/* Fills `f_by_u`, `f_by_ux` and `end_gain`. */
struct rates system_linearise(struct system *system, double t, const double *u);
/* The Jacobian at the last system_linearise. That of `central` stands in for `quasilinear`. */
void system_jacobian(const struct system *system, struct tridiagonal *matrix);

/* A boundary's offset and gain at many times, which must lie in the window. */
void system_end_batch(struct system *system, enum side side, const double *times, int count,
                      double *offset, double *gain);

/* The rounding of F in the fused kernel, whose terms can be far larger than their sum. */
double system_noise(const struct system *system);

/* The largest magnitude over the unknown nodes; NaN if any is not finite. */
double system_norm(const struct system *system, const double *values);

/* 1 for `backward` where F uses u_x, and for `quasilinear` where F jumps with u; else 2. */
int scheme_order(const struct model *model);
