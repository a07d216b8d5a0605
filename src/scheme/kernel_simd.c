/* Stencil, F and stage update fused in one pass. The form and the stage are compile-time constants
 * in each inlined copy, so their branches vanish. */
#include "base/simd.h"
#include "scheme/kernel.h"

#include <math.h>

/* Copied out of the stencil, so that stores to the arrays cannot alias them. */
struct constants {
    double coupling, half_inverse_h;
    double c0, c1, c2, c3, c4, c5;
    const double *given;
    int count;
};

SIMD_INLINE struct constants constants_of(const struct stencil *stencil)
{
    const double *c = stencil->terms;
    return (struct constants){
        stencil->coupling, 0.5 / stencil->h, c[0], c[1], c[2], c[3], c[4], c[5],
        stencil->given,    stencil->count};
}

SIMD_INLINE lanes cubic(const struct constants *k, lanes u)
{
    return (k->c3 * u + k->c2) * (u * u) + (k->c1 * u + k->c0);
}

/* u at some nodes, and at their neighbours. */
struct neighbours {
    lanes two_before, before, here, after;
};

SIMD_INLINE struct neighbours load_neighbours(const double *u)
{
    return (struct neighbours){lanes_load(u - 2), lanes_load(u - 1), lanes_load(u),
                               lanes_load(u + 1)};
}

SIMD_INLINE lanes slope_at(const struct constants *k, enum reaction_form form, struct neighbours u,
                           int i)
{
    const lanes rise = u.here - u.before;
    /* Differences of neighbours are exact, which keeps rounding out of fine meshes. */
    const lanes curve = (u.after - u.here) - rise;
    const lanes central = (u.after - u.before) * k->half_inverse_h;
    lanes reaction;
    if (form == FORM_GIVEN) {
        reaction = lanes_load(k->given + i);
    } else if (form == FORM_EXPANDED || form == FORM_EXPANDED_ADVECTING) {
        lanes by_u = (3 * k->c3 * u.before + 2 * k->c2) * u.before + k->c1;
        reaction = cubic(k, u.before);
        if (form == FORM_EXPANDED_ADVECTING) {
            by_u += k->c5 * k->half_inverse_h * (u.here - u.two_before);
            reaction += (k->c5 * u.before + k->c4) * central;
        }
        reaction += by_u * rise;
    } else {
        reaction = cubic(k, u.here);
        if (form != FORM_CENTRAL)
            reaction += (k->c5 * u.here + k->c4) *
                        (form == FORM_CENTRAL_ADVECTING ? central : rise * (2 * k->half_inverse_h));
    }
    return k->coupling * curve + reaction;
}

/* Stores a stage's slope at the nodes from i, and the next stage's input or the new u. */
SIMD_INLINE void finish_stage(const struct march *restrict march, int stage, lanes slope, int i)
{
    const bool last = stage == STAGES - 1;
    const double *a = march->a[stage];
    lanes sum = last ? (lanes){0} : lanes_load(march->u + i);
    lanes error = lanes_load(march->error + i);
#pragma GCC unroll 5
    for (int j = 0; j < stage; j++) {
        if (last && j == 1) /* both members give it no weight */
            continue;
        sum += a[j] * lanes_load(march->slope[j] + i);
        error += march->gap[j] * lanes_load(march->slope[j] + i);
    }
    sum += a[stage] * slope;
    if (last) {
        lanes_store(march->u + i, lanes_load(march->u + i) + sum);
        lanes_store(march->error + i, error + march->gap[stage] * slope);
    } else {
        lanes_store(march_input(march, stage + 1) + i, sum);
        lanes_store(march->slope[stage] + i, slope);
    }
}

SIMD_INLINE void run_stage(const struct constants *k, enum reaction_form form,
                           const struct march *restrict march, int stage)
{
    for (int i = 0; i < k->count; i += LANES)
        finish_stage(march, stage,
                     slope_at(k, form, load_neighbours(march_input(march, stage) + i), i), i);
}

SIMD_INLINE struct neighbours shift_neighbours(lanes previous, lanes here, lanes next)
{
    return (struct neighbours){LANES_ACROSS(previous, here, LANES - 2),
                               LANES_ACROSS(previous, here, LANES - 1), here,
                               LANES_ACROSS(here, next, 1)};
}

/* A stage that does stencil_close's work in registers. A load that straddles two recent stores
 * must wait for the cache, and on a coarse mesh that wait would be most of the stage. */
SIMD_INLINE void run_closed_stage(const struct constants *k, const struct stencil *stencil,
                                  enum reaction_form form, const struct march *restrict march,
                                  int stage, int time)
{
    const double *in = march_input(march, stage);
    const double left = march->offset[SIDE_LEFT][time], right = march->offset[SIDE_RIGHT][time];
    lanes here = lanes_load(in), previous;
    if (stencil->flux[SIDE_LEFT]) {
        previous = LANES_ACROSS(here, here, 2 % LANES) -
                   2 * stencil->h * (left + march->gain[SIDE_LEFT][time] * here[0]);
    } else {
        previous = 2 * left - LANES_ACROSS(here, here, 2 % LANES);
        here = lanes_select(lane_only(0), lanes_all(left), here);
    }
    int i = 0;
    for (; i + LANES < k->count; i += LANES) {
        const lanes next = lanes_load(in + i + LANES);
        finish_stage(march, stage, slope_at(k, form, shift_neighbours(previous, here, next), i), i);
        previous = here;
        here = next;
    }
    struct neighbours u = shift_neighbours(previous, here, here);
    const lanes beyond =
        stencil->flux[SIDE_RIGHT]
            ? u.before + 2 * stencil->h * (right + march->gain[SIDE_RIGHT][time] * here)
            : lanes_all(right);
    u.after = lanes_select(lane_only((k->count - 1) % LANES), beyond, u.after);
    finish_stage(march, stage, slope_at(k, form, u, i), i);
}

SIMD_INLINE void run_steps(const struct stencil *shared, enum reaction_form form,
                           const struct march *restrict march, int count)
{
    const struct stencil stencil = *shared;
    const struct constants k = constants_of(&stencil);
    for (int step = 0; step < count; step++) {
#pragma GCC unroll 6
        for (int stage = 0; stage < STAGES; stage++)
            run_closed_stage(&k, &stencil, form, march, stage,
                             step * TIMES_PER_STEP + stage_time_index[stage]);
    }
}

#define FOR_FORM(form, call, ...)                                                                  \
    switch (form) {                                                                                \
    case FORM_GIVEN: call(stencil, FORM_GIVEN, __VA_ARGS__); break;                                \
    case FORM_CENTRAL: call(stencil, FORM_CENTRAL, __VA_ARGS__); break;                            \
    case FORM_CENTRAL_ADVECTING: call(stencil, FORM_CENTRAL_ADVECTING, __VA_ARGS__); break;        \
    case FORM_BACKWARD_ADVECTING: call(stencil, FORM_BACKWARD_ADVECTING, __VA_ARGS__); break;      \
    case FORM_EXPANDED: call(stencil, FORM_EXPANDED, __VA_ARGS__); break;                          \
    case FORM_EXPANDED_ADVECTING: call(stencil, FORM_EXPANDED_ADVECTING, __VA_ARGS__); break;      \
    }

static void steps(const struct stencil *stencil, const struct march *restrict march, int count)
{
    FOR_FORM(stencil->form, run_steps, march, count)
}

static void given_stage(const struct stencil *stencil, const struct march *march, int stage)
{
    const struct constants k = constants_of(stencil);
    switch (stage) {
    case 0: run_stage(&k, FORM_GIVEN, march, 0); break;
    case 1: run_stage(&k, FORM_GIVEN, march, 1); break;
    case 2: run_stage(&k, FORM_GIVEN, march, 2); break;
    case 3: run_stage(&k, FORM_GIVEN, march, 3); break;
    case 4: run_stage(&k, FORM_GIVEN, march, 4); break;
    default: run_stage(&k, FORM_GIVEN, march, 5);
    }
}

SIMD_INLINE void run_slope(const struct stencil *stencil, enum reaction_form form, const double *u,
                           double *out)
{
    const struct constants k = constants_of(stencil);
    for (int i = 0; i < k.count; i += LANES)
        lanes_store(out + i, slope_at(&k, form, load_neighbours(u + i), i));
}

static void whole_slope(const struct stencil *stencil, const double *u, double *out)
{
    FOR_FORM(stencil->form, run_slope, u, out)
}

static void combine(double *out, int count, const double *weights, double *const *vectors,
                    int terms)
{
    /* Two vectors a turn halve the loop's overhead; the slack of a vector allows it. */
    for (int i = 0; i < count; i += 2 * LANES) {
        lanes first = {0}, second = {0};
        for (int j = terms - 1; j >= 0; j--) {
            first += weights[j] * lanes_load(vectors[j] + i);
            second += weights[j] * lanes_load(vectors[j] + i + LANES);
        }
        lanes_store(out + i, first);
        lanes_store(out + i + LANES, second);
    }
}

static struct range range_of(const double *values, int count)
{
    lanes low = lanes_all(values[0]), high = low;
    lane_mask bad = {0};
    /* The last load overlaps the one before, rather than read past the end. */
    for (int i = 0; i < count && count >= LANES; i += LANES) {
        const lanes value = lanes_load(values + (i + LANES <= count ? i : count - LANES));
        low = lanes_select(value < low, value, low);
        high = lanes_select(value > high, value, high);
        bad |= ~(lanes_abs(value) < INFINITY);
    }
    struct range range = {values[0], values[0]};
    bool finite = true;
    for (int i = 0; i < LANES; i++) {
        const double own = values[i < count ? i : 0];
        range.low = real_min(real_min(range.low, low[i]), own);
        range.high = real_max(real_max(range.high, high[i]), own);
        finite &= !bad[i] && isfinite(own);
    }
    return finite ? range : (struct range){NAN, NAN};
}

SIMD_INLINE lane_mask mask_max(lane_mask a, lane_mask b)
{
    return (lane_mask)lanes_select(a > b, (lanes)a, (lanes)b);
}

/* Magnitudes order like their bit patterns, with infinity and NaN on top. */
static double norm_of(const double *values, int count)
{
    lane_mask largest = {0};
    lane_mask others = {0}; /* a second chain, so that neither waits */
    int i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        largest = mask_max(largest, (lane_mask)lanes_abs(lanes_load(values + i)));
        others = mask_max(others, (lane_mask)lanes_abs(lanes_load(values + i + LANES)));
    }
    for (largest = mask_max(largest, others); i < count; i += LANES)
        largest = mask_max(largest, (lane_mask)lanes_abs(lanes_load(values + i)) &
                                        ((lane_mask){LANE_RUN(0)} < count - i));
    largest = mask_max(largest, LANES_ACROSS(largest, largest, 1));
    largest = mask_max(largest, LANES_ACROSS(largest, largest, 2 % LANES));
    largest = mask_max(largest, LANES_ACROSS(largest, largest, 4 % LANES));
    const double norm = ((lanes)largest)[0];
    return isfinite(norm) ? norm : NAN;
}

const struct kernel SIMD_SYMBOL(kernel) = {steps,   given_stage, whole_slope,
                                           combine, range_of,    norm_of};
