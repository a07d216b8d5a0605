/* Interval arithmetic that also says what sampling could miss.
 *
 * Samples of a formula cannot show that it has no spike between them. Its tree can: a formula is
 * as smooth as its parts, and a function is smooth between two samples if its argument moves by
 * less than the function's own scale. Ends are not rounded outwards, so that a switch is decided
 * exactly where the evaluated formula flips. */
#pragma once

#include "expr/expr.h"

#include <math.h>

/* A quantity over a box of its symbols, which is sampled at some spacing. */
struct enclosure {
    double low, high; /* over the whole box */
    double swing;     /* the most that it changes between neighbouring samples */
    double rough;     /* the part of the swing that need not be smooth between them */
    bool switches;    /* some of that part comes from a jump or a kink */
};

static inline struct enclosure enclosure_at(double value)
{
    return (struct enclosure){value, value, 0, 0, false};
}

static inline struct enclosure enclosure_over(double low, double high, double swing)
{
    return (struct enclosure){low, high, swing, 0, false};
}

/* From one sample to the next, in either order. */
static inline struct enclosure enclosure_between(double a, double b)
{
    return a < b ? enclosure_over(a, b, b - a) : enclosure_over(b, a, a - b);
}

static inline double enclosure_width(struct enclosure a)
{
    return a.high > a.low ? a.high - a.low : 0;
}

/* The largest and the smallest magnitude. */
static inline double enclosure_largest(struct enclosure a)
{
    return a.high > -a.low ? a.high : -a.low;
}

static inline double enclosure_smallest(struct enclosure a)
{
    return a.low > 0 ? a.low : a.high < 0 ? -a.high : 0;
}

/* Where an operation is undefined on part of its operands' ranges, it encloses the rest. */
struct enclosure enclosure_apply(enum expr_op op, const struct enclosure *a,
                                 const struct enclosure *b, const struct enclosure *c);

struct enclosure enclosure_of_profile(enum expr_op op, const struct profile *profile,
                                      struct enclosure x);

/* Does this power count as a polynomial, which is smooth at any spacing? */
bool enclosure_power_is_gentle(double exponent);

/* Encloses one expression, box after box. It belongs to one thread. */
struct encloser;

struct encloser *encloser_new(const struct expr_pool *pool, expr_id root);
void encloser_free(struct encloser *encloser);
void encloser_bind(struct encloser *encloser, const double *parameters);
void encloser_bind_ranges(struct encloser *encloser, const struct enclosure *parameters);
/* `variables` holds the SYMBOL_PARAMETER symbols that are not parameters. */
struct enclosure encloser_run(struct encloser *encloser, const struct enclosure *variables);
