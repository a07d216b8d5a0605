/* A general problem on the unit interval, before it is put into random units.
 *
 * Formulas are in X and T, in U, V and W for the current field and the two after it (cyclically),
 * in their slopes P, Q and R, and in small letters, which stand for what they were last given. */
#pragma once

#include "expr/parse.h"
#include "known_chance.h"
#include "problem/equation.h"

enum { SKETCH_FIELDS = 4, SKETCH_JUMPS = 4 };

/* factor U_T = weight div(flux) + source, where a flux of zero is no diffusion. */
struct part {
    expr_id factor, weight, flux, source;
    expr_id solution, initial;
};

struct sketch {
    struct expr_scope scope;
    struct expr_pool pool;
    const gsl_rng *rng;
    expr_id letters[26];

    int field_count, current;
    struct part parts[SKETCH_FIELDS];
    double diffusion, end; /* the first is also the letter d */

    enum geometry geometry;
    double inner; /* the radius at X = 0 */
    bool periodic;
    bool closed;      /* the solution has no flux through either end */
    bool values_only; /* its slope may not be used at an end */

    bool forced;    /* the solution is made one by adding to the source */
    bool rough;     /* not to be marked as smooth */
    bool from_zero; /* the units may not shift the fields */
    int fewest_cells, jump_count;
    double jumps[SKETCH_JUMPS]; /* ascending */
};

void sketch_start(struct sketch *s, const gsl_rng *rng);
expr_id sketch_formula(struct sketch *s, const char *formula);
/* Each gives a letter its meaning. The first returns the value. */
double let(struct sketch *s, char letter, double value);
void define(struct sketch *s, char letter, const char *formula);

/* Makes a field the current one, and gives it an equation with a factor and a weight of 1. */
struct part *sketch_field(struct sketch *s, int field, const char *flux, const char *source,
                          const char *solution);
/* A slab, or a cylinder or a sphere with or without its centre. The letter r is then the radius. */
void sketch_any_geometry(struct sketch *s);
/* That, and perhaps closed or periodic ends. */
void sketch_any_shape(struct sketch *s);
/* Makes the letter g a smooth solution between 0.2 and 1.8 that suits the shape, as a function of
 * T and of a place that rises from 0 to 1. It has to be forced. */
void sketch_any_solution(struct sketch *s, const char *place);

static inline bool sketch_has_centre(const struct sketch *s)
{
    return s->geometry != GEOMETRY_SLAB && s->inner == 0;
}

/* A formula with the solution in place of the fields. */
expr_id sketch_on_solution(struct sketch *s, expr_id id);
double sketch_value(const struct sketch *s, expr_id id, double x, double t);
/* Forces the solution, or else fails the test unless it is one. */
void sketch_settle(struct sketch *s, const char *title);
/* The statements, in random units and with random ends, mesh and observations; free them. */
char *sketch_write(struct sketch *s, const char *title);

struct family {
    const char *name;
    void (*make)(struct sketch *s);
};

/* Each ends with a family without a name. */
extern const struct family single_families[], layered_families[], system_families[];
