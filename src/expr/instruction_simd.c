#include "base/simd.h"
#include "expr/instruction.h"

#include <float.h>
#include <math.h>

/* e^x = scale (1 + tail), for |x| <= EXP_RANGE. Boundary values call exp or tanh at every stage,
 * and libm's scalar calls would cost more than the stencil on a coarse mesh. */
#define EXP_RANGE 700.0

struct exp_parts {
    lanes scale, tail;
};

SIMD_INLINE struct exp_parts split_exp(lanes x)
{
    /* Adding 1.5 * 2^52 rounds to a whole number and leaves it in the low bits. */
    const lanes shifted = x * M_LOG2E + 0x1.8p52;
    const lanes twos = shifted - 0x1.8p52;
    const lanes r = x - twos * 0x1.62e42fee00000p-1 - twos * 0x1.a39ef35793c76p-33;
    /* Taylor's series to degree 13 is exact to rounding for |r| <= log(2)/2. */
    const lanes r2 = r * r;
    lanes series = r * (1.0 / 6227020800) + 1.0 / 479001600;
    series = series * r2 + (r * (1.0 / 39916800) + 1.0 / 3628800);
    series = series * r2 + (r * (1.0 / 362880) + 1.0 / 40320);
    series = series * r2 + (r * (1.0 / 5040) + 1.0 / 720);
    series = series * r2 + (r * (1.0 / 120) + 1.0 / 24);
    series = series * r2 + (r * (1.0 / 6) + 1.0 / 2);
    return (struct exp_parts){(lanes)(((lane_bits)shifted + 1023) << 52), series * r2 + r};
}

SIMD_INLINE lanes vector_tanh(lanes x)
{
    const lanes size = lanes_abs(x);
    const struct exp_parts parts = split_exp(2 * lanes_select(size > 20, lanes_all(20), size));
    const lanes grown = parts.scale * parts.tail + (parts.scale - 1);
    return (lanes)((lane_mask)(grown / (grown + 2)) | ((lane_mask)x & INT64_MIN));
}

/* For a positive normal x = 2^k m, with m within a factor sqrt(2) of 1. */
SIMD_INLINE lanes vector_log(lanes x)
{
    const lane_bits root_half = (lane_bits)lanes_all(M_SQRT1_2),
                    offset = (lane_bits)x - root_half + (1023ULL << 52);
    const lanes twos = (lanes)((offset >> 52) | (lane_bits)lanes_all(0x1p52)) - (0x1p52 + 1023);
    const lanes m = (lanes)((offset & ((1ULL << 52) - 1)) + root_half);
    /* log m = 2 atanh(s), whose series to degree 19 is exact to rounding for |s| < 0.172. */
    const lanes s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2;
    lanes series = s2 * (2.0 / 19) + 2.0 / 17;
    series = series * s4 + (s2 * (2.0 / 15) + 2.0 / 13);
    series = series * s4 + (s2 * (2.0 / 11) + 2.0 / 9);
    series = series * s4 + (s2 * (2.0 / 7) + 2.0 / 5);
    series = series * s4 + (s2 * (2.0 / 3) + 2);
    return twos * M_LN2 + s * series;
}

/* It loses as many units in the last place as the logarithm of the result is large. So beyond
 * POWER_RANGE, as for any base that is not positive and normal, it gives NaN. */
#define POWER_RANGE 40.0

SIMD_INLINE lanes vector_power(lanes base, lanes exponent)
{
    const lanes logarithm = exponent * vector_log(base);
    const struct exp_parts parts = split_exp(logarithm);
    const lane_mask usual =
        (base >= DBL_MIN) & (base <= DBL_MAX) & (lanes_abs(logarithm) < POWER_RANGE);
    return lanes_select(usual, parts.scale * parts.tail + parts.scale, lanes_all(NAN));
}

SIMD_INLINE lanes whole_power(lanes base, int exponent)
{
    lanes power = base;
    for (int i = 1; i < exponent; i++)
        power *= base;
    return power;
}

SIMD_INLINE lanes truth(lane_mask mask)
{
    return lanes_select(mask, lanes_all(1), lanes_all(0));
}

#define AT(slot) (&(slot).data[i & (slot).mask])
#define A lanes_load(AT(a))
#define B lanes_load(AT(b))
#define EACH(value)                                                                                \
    for (int i = from; i < to; i += LANES)                                                         \
    lanes_store(AT(out), value)

static void run_scalar(const struct instruction *step, int from, int to)
{
    const struct slot out = *step->out, a = *step->a, b = *step->b;
    double (*const function)(double) = expr_op_function(step->op);
    for (int i = from; i < to; i++)
        *AT(out) = function ? function(*AT(a)) : expr_apply(step->op, *AT(a), *AT(b), 0);
}

static void run_profile(const struct instruction *step, int from, int to)
{
    const struct slot out = *step->out, b = *step->b;
    for (int i = from; i < to; i++)
        *AT(out) = expr_apply_profile(step->op, step->profile, *AT(b));
}

static void run_exp(const struct instruction *step, int from, int to)
{
    const struct slot out = *step->out, a = *step->a;
    lane_mask outside = {0};
    for (int i = from; i < to; i += LANES) {
        const struct exp_parts parts = split_exp(A);
        outside |= lanes_abs(A) > EXP_RANGE;
        lanes_store(AT(out), parts.scale * parts.tail + parts.scale);
    }
    int64_t any = 0;
    for (int lane = 0; lane < LANES; lane++)
        any |= outside[lane];
    for (int i = from; any && i < to; i++)
        if (fabs(*AT(a)) > EXP_RANGE)
            *AT(out) = exp(*AT(a));
}

static void run_power(const struct instruction *step, int from, int to)
{
    const struct slot out = *step->out, a = *step->a, b = *step->b;
    const double exponent = b.data[0];
    if (b.mask == 0 && exponent >= 1 && exponent <= 8 && exponent == (int)exponent) {
        EACH(whole_power(A, (int)exponent));
        return;
    }
    EACH(vector_power(A, B));
    for (int i = from; i < to; i++)
        if (isnan(*AT(out)))
            *AT(out) = pow(*AT(a), *AT(b));
}

static void run_one(const struct instruction *step, int from, int to)
{
    const struct slot out = *step->out, a = *step->a, b = *step->b, c = *step->c;
    switch (step->op) {
    case OP_COPY: EACH(A); break;
    case OP_NEGATE: EACH(-A); break;
    case OP_ABS: EACH(lanes_abs(A)); break;
    case OP_TANH: EACH(vector_tanh(A)); break;
    case OP_ADD: EACH(A + B); break;
    case OP_SUBTRACT: EACH(A - B); break;
    case OP_MULTIPLY: EACH(A * B); break;
    case OP_DIVIDE: EACH(A / B); break;
    case OP_LESS: EACH(truth(A < B)); break;
    case OP_LESS_EQUAL: EACH(truth(A <= B)); break;
    case OP_IF: EACH(lanes_select(A != 0, B, lanes_load(AT(c)))); break;
    case OP_EXP: run_exp(step, from, to); break;
    case OP_POWER: run_power(step, from, to); break;
    case OP_PROFILE:
    case OP_PROFILE_SLOPE: run_profile(step, from, to); break;
    default: run_scalar(step, from, to);
    }
}

void SIMD_SYMBOL(instructions_run)(const struct instruction *list, int length, int count)
{
    for (int from = 0; from < count; from += INSTRUCTION_BLOCK) {
        const int to = from + INSTRUCTION_BLOCK < count ? from + INSTRUCTION_BLOCK : count;
        for (int i = 0; i < length; i++)
            run_one(&list[i], from, to);
    }
}
