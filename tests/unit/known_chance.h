/* The random choices that both sets of known problems make. */
#pragma once

#include "base/random.h"
#include "base/text.h"

#include <math.h>

/* The statement that marks a case whose formulas and solution have no jump, kink or spike. */
#define KNOWN_SMOOTH "about = smooth\n"

static inline double between(const gsl_rng *rng, double low, double high)
{
    return low + (high - low) * gsl_rng_uniform(rng);
}

static inline double spread(const gsl_rng *rng, double low, double high)
{
    return exp(between(rng, log(low), log(high)));
}

static inline int one_of(const gsl_rng *rng, int count)
{
    return (int)gsl_rng_uniform_int(rng, (unsigned long)count);
}

static inline double either_sign(const gsl_rng *rng, double value)
{
    return one_of(rng, 2) ? value : -value;
}

/* A few positions, at `end` units of time and, unless `late`, perhaps before. */
static inline void add_observations(struct text *out, const gsl_rng *rng, double end, double unit,
                                    bool late, double left, double length)
{
    text_add(out, "time = ");
    for (int i = late ? 0 : one_of(rng, 3); i > 0; i--)
        text_format(out, "%.17g, ", end * unit * between(rng, 0.05, 1));
    text_format(out, "%.17g\nobserve = ", end * unit);
    for (int i = one_of(rng, 6); i >= 0; i--)
        text_format(out, "%.17g%s", left + length * between(rng, 0, 1), i ? ", " : "\n");
}
