/* The equations on one mesh: the system of ODEs u' = G(t, u).
 *
 * A state is one vector that holds the fields one after another, each indexed by node. The system
 * alone knows the discretisation: finite volumes, or the paper's three points where those are the
 * same thing and faster. */
#pragma once

#include "expr/machine.h"
#include "scheme/crossing.h"
#include "scheme/initial.h"
#include "scheme/kernel.h"
#include "scheme/linear.h"
#include "scheme/mesh.h"

/* What limits a time step, at one state. Each is the largest over the nodes and the fields. */
struct rates {
    double growth, decay; /* by the reactions and the ends */
    double transit;       /* the speed of advection over h */
    double coupling;      /* D / h² */
    double peclet;
    bool end_gains; /* an end lets in more the more there is */
    bool ill_posed; /* some D is negative */
};

struct system;

/* A field's formulas, as the guards see them. */
struct watched {
    expr_id source;       /* its rate, less any terms that have only a constant weight */
    expr_id end_slope[2]; /* EXPR_NONE unless a relation gives it */
};

struct discretisation {
    void (*create)(struct system *system, enum isa isa, bool fuse);
    void (*destroy)(struct system *system);
    void (*bind)(struct system *system, const struct theta *theta);
    void (*close)(struct system *system, double t, double *u);
    void (*expose)(struct system *system, double t, const double *u);
    /* Fills `f` with what the kernel needs. */
    void (*react)(struct system *system, double t, const double *u);
    void (*slope)(struct system *system, double t, const double *u, double *out);
    struct rates (*linearise)(struct system *system, double t, const double *u);
    void (*jacobian)(const struct system *system, struct linear *matrix);
};

/* For tests and benchmarks, which compare the paths. */
struct solver_paths {
    enum isa isa;
    bool fuse;    /* allows the fused kernel */
    bool volumes; /* even where the three-point form applies */
};

struct system {
    const struct model *model;
    const struct kernel *kernel;
    const struct discretisation *form;
    struct three_point *three_point; /* the state of one of the two forms; the other is NULL */
    struct volumes *volumes;
    struct mesh mesh;
    struct shape shape;
    int length; /* of a state; the kernel's loops cover stencil.count of it */
    int order;
    bool gentle; /* G is a polynomial, so that Newton's iteration keeps its pace */
    struct stencil stencil;
    struct watched watched[LIMIT_FIELDS];
    struct crossings *crossings; /* NULL if a step can miss nothing */
    /* Formulas are evaluated strictly inside this span, so a switch at its end takes one side. */
    struct range window;
    double heights[LIMIT_FIELDS]; /* the largest magnitudes seen in this solve */

    /* From the last system_expose: the state's symbols at the nodes, and slopes at the ends. */
    struct machine_input state;
    double end_slopes[LIMIT_FIELDS][2];
    /* From the last system_linearise, as states: each rate by its own field, D, and D / h². */
    double *own_slope, *diffusivity, *coupling;
    /* The rounding of a rate whose terms are far larger than their sum. */
    double noise[LIMIT_FIELDS];
    double *f;
    double *block;
};

/* The mesh has the cuts' cells times `scale`. */
void system_init(struct system *system, const struct model *model, const struct cuts *cuts,
                 double scale, struct solver_paths paths);
void system_free(struct system *system);
/* The cuts must have the cells that the system was made for. */
void system_bind(struct system *system, const struct theta *theta, const struct cuts *cuts);

static inline int system_offset(const struct system *system, int field)
{
    return field * system->shape.stride;
}

static inline int system_end_node(const struct system *system, enum side side)
{
    return side == SIDE_LEFT ? 0 : system->mesh.cells;
}

/* Does an end condition give the field's value at this node? */
static inline bool system_is_given(const struct system *system, int field, int node)
{
    return !system->shape.periodic &&
           (node < system->shape.first[field] || node > system->shape.last[field]);
}

static inline double system_time(const struct system *system, double t)
{
    return real_clamp(t, system->window.low, system->window.high);
}

/* Sets u's boundary and ghost nodes for time t. The functions below need a closed u. */
static inline void system_close(struct system *system, double t, double *u)
{
    system->form->close(system, t, u);
}

static inline void system_expose(struct system *system, double t, const double *u)
{
    system->form->expose(system, t, u);
}

static inline void system_slope(struct system *system, double t, const double *u, double *out)
{
    system->form->slope(system, t, u, out);
}

static inline struct rates system_linearise(struct system *system, double t, const double *u)
{
    return system->form->linearise(system, t, u);
}

/* At the last system_linearise. That of `central` stands in for `quasilinear`. */
static inline void system_jacobian(const struct system *system, struct linear *matrix)
{
    system->form->jacobian(system, matrix);
}

/* Sets a state from the initial conditions. The window must be set. */
void system_start(struct system *system, const struct initial *initial, double *u);

/* The largest magnitude over a field's unknown nodes in a state; NaN if any is not finite. */
double system_norm(const struct system *system, int field, const double *state);
/* Takes in a state's heights; false if it has blown up. */
bool system_note_heights(struct system *system, const double *state);
/* The growth and the decay that an end adds, if its slope follows the value with this gain. */
void system_rate_end(struct rates *rates, double inward_gain, double diffusivity, double towards,
                     double h);

/* A solution this large has blown up. Its square still fits a double. */
#define HUGE_VALUE 1e150

/* 1 for `backward` where F uses u_x, and for `quasilinear` where F jumps with u; else 2. */
int scheme_order(const struct model *model);
