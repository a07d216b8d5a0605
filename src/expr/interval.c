/* The interval form of each operation. R. E. Moore, Interval Analysis (1966). */
#include "expr/interval.h"

#include "base/memory.h"

/* A function is smooth between two samples if its argument moves by at most this many of its own
 * scales: a third of a sine's period, which two Gauss points integrate to half a percent. */
static const double gentle_move = 2;
/* Whole powers up to this one count as polynomials, which have no scale of their own. */
static const double gentle_power = 8;

/* A function of one argument, over that argument's range. */
struct image {
    double low, high;
    double slope; /* the largest magnitude of its derivative */
    double scale; /* the shortest distance over which it can change its shape */
};

/* A factor that is exactly zero wins over an unbounded one. */
static double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static struct image monotone(double at_one_end, double at_other, double slope, double scale)
{
    return (struct image){real_min(at_one_end, at_other), real_max(at_one_end, at_other), slope,
                          scale};
}

static struct enclosure tidy(struct enclosure result)
{
    if (isnan(result.low) || isnan(result.high)) {
        result.low = -INFINITY;
        result.high = INFINITY;
    }
    result.swing = real_min(enclosure_width(result), result.swing);
    result.rough = real_min(result.swing, result.rough);
    result.switches &= result.rough > 0;
    return result;
}

static struct enclosure compose(struct image image, struct enclosure a)
{
    const double swing = times(image.slope, a.swing);
    const bool sharp = a.swing > gentle_move * image.scale;
    return tidy((struct enclosure){image.low, image.high, swing,
                                   sharp ? swing : times(image.slope, a.rough), a.switches});
}

static bool holds_multiple(struct enclosure a, double offset, double period)
{
    return !(floor((a.high - offset) / period) < ceil((a.low - offset) / period));
}

/* sin or cos, which has a crest at `crest`. */
static struct image wave(expr_scalar_function *function, double crest, struct enclosure a)
{
    struct image image = monotone(function(a.low), function(a.high), 1, 1);
    if (holds_multiple(a, crest, 2 * M_PI))
        image.high = 1;
    if (holds_multiple(a, crest + M_PI, 2 * M_PI))
        image.low = -1;
    return image;
}

static struct image tangent(struct enclosure a)
{
    if (holds_multiple(a, M_PI_2, M_PI))
        return (struct image){-INFINITY, INFINITY, INFINITY, 0};
    const double low = tan(a.low), high = tan(a.high), largest = real_max(-low, high);
    return (struct image){low, high, 1 + largest * largest, 1 / (1 + largest)};
}

/* The function and its derivatives are at most 1, so it strays from a chord by width^2 / 8. */
static struct image bessel(int order, struct enclosure a)
{
    const struct image chord = monotone(jn(order, a.low), jn(order, a.high), 1, 1);
    const double bulge = enclosure_width(a) * enclosure_width(a) / 8;
    return (struct image){real_max(-1, chord.low - bulge), real_min(1, chord.high + bulge), 1, 1};
}

bool enclosure_power_is_gentle(double exponent)
{
    return exponent == floor(exponent) && exponent >= 0 && exponent <= gentle_power;
}

static struct image power(struct enclosure a, double exponent)
{
    const bool whole = exponent == floor(exponent), odd = whole && fmod(exponent, 2) != 0;
    if (!whole)
        a = enclosure_over(real_max(0, a.low), real_max(0, a.high), 0);
    const double near = enclosure_smallest(a), far = enclosure_largest(a);
    if (exponent == 2)
        return (struct image){near * near, far * far, 2 * far, INFINITY};
    if (odd && exponent < 0 && near == 0)
        return (struct image){a.low < 0 ? -INFINITY : pow(far, exponent),
                              a.low < 0 && a.high <= 0 ? -pow(far, exponent) : INFINITY, INFINITY,
                              0};
    return monotone(pow(odd ? a.low : near, exponent), pow(odd ? a.high : far, exponent),
                    fabs(exponent) * pow(exponent < 1 ? near : far, exponent - 1),
                    enclosure_power_is_gentle(exponent) ? INFINITY
                                                        : near / real_max(1, fabs(exponent)));
}

static struct image reciprocal(struct enclosure a)
{
    const double near = enclosure_smallest(a);
    return near > 0 ? (struct image){1 / a.high, 1 / a.low, 1 / near / near, near} : power(a, -1);
}

static struct image image_of(enum expr_op op, struct enclosure a)
{
    expr_scalar_function *const f = expr_op_function(op);
    const double near = enclosure_smallest(a), far = enclosure_largest(a);
    switch (op) {
    case OP_EXP: {
        const double high = exp(a.high);
        return (struct image){exp(a.low), high, high, 1};
    }
    case OP_LOG: return (struct image){log(fmax(0, a.low)), log(fmax(0, a.high)), 1 / near, near};
    case OP_LOG10:
        return (struct image){f(fmax(0, a.low)), f(fmax(0, a.high)), M_LOG10E / near, near};
    case OP_SQRT: return power(a, 0.5);
    case OP_SIN: return wave(f, M_PI_2, a);
    case OP_COS: return wave(f, 0, a);
    case OP_TAN: return tangent(a);
    case OP_ATAN: return monotone(f(a.low), f(a.high), 1 / (1 + near * near), fmax(0.5, near));
    case OP_SINH: return monotone(f(a.low), f(a.high), cosh(far), 1);
    case OP_COSH: return monotone(f(near), f(far), sinh(far), 1);
    case OP_SECH: return monotone(f(near), f(far), f(near), 0.5);
    case OP_TANH: return monotone(f(a.low), f(a.high), real_min(1, 4 * exp(-2 * near)), 0.5);
    default: /* erf and erfc */
        return monotone(f(a.low), f(a.high), M_2_SQRTPI * exp(-near * near), 0.5);
    }
}

static struct enclosure negate(struct enclosure a)
{
    return (struct enclosure){-a.high, -a.low, a.swing, a.rough, a.switches};
}

static struct enclosure add(struct enclosure a, struct enclosure b)
{
    return tidy((struct enclosure){a.low + b.low, a.high + b.high, a.swing + b.swing,
                                   a.rough + b.rough, a.switches || b.switches});
}

static struct enclosure multiply(struct enclosure a, struct enclosure b)
{
    const double p = times(a.low, b.low), q = times(a.low, b.high), r = times(a.high, b.low),
                 s = times(a.high, b.high);
    const double size_a = enclosure_largest(a), size_b = enclosure_largest(b);
    return tidy((struct enclosure){
        real_min(real_min(p, q), real_min(r, s)), real_max(real_max(p, q), real_max(r, s)),
        times(size_a, b.swing) + times(size_b, a.swing),
        times(size_a, b.rough) + times(size_b, a.rough), a.switches || b.switches});
}

static struct enclosure divide(struct enclosure a, struct enclosure b)
{
    struct enclosure result = multiply(a, compose(reciprocal(b), b));
    if (b.low == b.high && isfinite(result.low + result.high)) { /* rounded as the formula is */
        result.low = real_min(a.low / b.low, a.high / b.low);
        result.high = real_max(a.low / b.low, a.high / b.low);
    }
    return result;
}

static struct enclosure raise_to(struct enclosure a, struct enclosure b)
{
    if (b.low == b.high)
        return compose(power(a, b.low), a);
    const struct enclosure exponent = multiply(b, compose(image_of(OP_LOG, a), a));
    return compose(image_of(OP_EXP, exponent), exponent);
}

/* A quantity that may jump or bend anywhere in the box, if anything there moves. */
static struct enclosure switching(double low, double high, double swing)
{
    return tidy((struct enclosure){low, high, swing, swing, true});
}

static struct enclosure larger(struct enclosure a, struct enclosure b)
{
    if (a.low >= b.high)
        return a;
    if (b.low >= a.high)
        return b;
    return switching(real_max(a.low, b.low), real_max(a.high, b.high), real_max(a.swing, b.swing));
}

static struct enclosure absolute(struct enclosure a)
{
    return a.low >= 0 ? a : a.high <= 0 ? negate(a) : switching(0, enclosure_largest(a), a.swing);
}

static struct enclosure truth(bool always, bool never, struct enclosure a, struct enclosure b)
{
    return always || never ? enclosure_at(always) : switching(0, 1, a.swing + b.swing > 0);
}

static struct enclosure compare(enum expr_op op, struct enclosure a, struct enclosure b)
{
    const bool same = a.low == a.high && b.low == b.high && a.low == b.low;
    const bool apart = a.high < b.low || b.high < a.low;
    switch (op) {
    case OP_LESS: return truth(a.high < b.low, a.low >= b.high, a, b);
    case OP_LESS_EQUAL: return truth(a.high <= b.low, a.low > b.high, a, b);
    case OP_EQUAL: return truth(same, apart, a, b);
    default: return truth(apart, same, a, b);
    }
}

static struct enclosure choose(struct enclosure condition, struct enclosure yes,
                               struct enclosure no)
{
    if (enclosure_smallest(condition) > 0)
        return yes;
    if (enclosure_largest(condition) == 0)
        return no;
    const double low = real_min(yes.low, no.low), high = real_max(yes.high, no.high);
    if (condition.swing > 0)
        return switching(low, high, INFINITY);
    return (struct enclosure){low, high, real_max(yes.swing, no.swing),
                              real_max(yes.rough, no.rough), yes.switches || no.switches};
}

struct enclosure enclosure_apply(enum expr_op op, const struct enclosure *a,
                                 const struct enclosure *b, const struct enclosure *c)
{
    switch (op) {
    case OP_COPY: return *a;
    case OP_NEGATE: return negate(*a);
    case OP_SIGN:
        return switching(expr_apply(op, a->low, 0, 0), expr_apply(op, a->high, 0, 0),
                         2 * (a->swing > 0));
    case OP_FLOOR: return switching(floor(a->low), floor(a->high), ceil(a->swing));
    case OP_BESSEL: return compose(bessel((int)a->low, *b), *b);
    case OP_ABS: return absolute(*a);
    case OP_ADD: return add(*a, *b);
    case OP_SUBTRACT: return a == b ? enclosure_at(0) : add(*a, negate(*b));
    case OP_MULTIPLY: return a == b ? compose(power(*a, 2), *a) : multiply(*a, *b);
    case OP_DIVIDE: return divide(*a, *b);
    case OP_POWER: return raise_to(*a, *b);
    case OP_MIN: return negate(larger(negate(*a), negate(*b)));
    case OP_MAX: return larger(*a, *b);
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL:
    case OP_NOT_EQUAL: return compare(op, *a, *b);
    case OP_IF: return choose(*a, *b, *c);
    default: return compose(image_of(op, *a), *a);
    }
}

struct enclosure enclosure_of_profile(enum expr_op op, const struct profile *profile,
                                      struct enclosure x)
{
    if (x.low == x.high)
        return enclosure_at(expr_apply_profile(op, profile, x.low));
    struct enclosure value =
        enclosure_between(profile_at(profile, x.low), profile_at(profile, x.high));
    int rank = profile_rank(profile, x.low);
    struct enclosure slope = enclosure_at(profile_piece_slope(profile, rank));
    for (; rank < profile->count && profile->x[rank] < x.high; rank++) {
        const double next = profile_piece_slope(profile, rank + 1);
        value = enclosure_over(real_min(value.low, profile->u[rank]),
                               real_max(value.high, profile->u[rank]), 0);
        slope = enclosure_over(real_min(slope.low, next), real_max(slope.high, next), 0);
    }
    if (op == OP_PROFILE_SLOPE)
        return switching(slope.low, slope.high, x.swing > 0 ? INFINITY : 0);
    /* Between two samples it strays from their chord by at most a quarter of this. */
    const double bend = profile->followed ? 0 : times(enclosure_width(slope), x.swing);
    return tidy((struct enclosure){value.low, value.high, times(enclosure_largest(slope), x.swing),
                                   bend / 4, false});
}
