/* Block elimination without pivoting. That makes it blind to the fields' units, and the steppers'
 * limit on growth keeps the pivots away from zero. */
#include "scheme/linear.h"

#include "base/memory.h"

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")

enum { BLOCK = LIMIT_FIELDS * LIMIT_FIELDS };

/* The blocks of a node: the inverse pivot, and that times c J towards each neighbour. */
enum { PIVOT, BEHIND, AHEAD, FACTORS };

void linear_init(struct linear *linear, const struct shape *shape)
{
    const int n = shape->fields;
    *linear = (struct linear){.shape = shape};
    if (n == 1 && !shape->periodic) {
        tridiagonal_init(&linear->scalar, shape->first[0], shape->last[0]);
        return;
    }
    linear->entries = vector_new(BAND_COUNT * n * n * shape->stride);
    linear->factors = NEW(double, (shape->cells + 1) * FACTORS * n * n);
    linear->border = shape->periodic ? NEW(double, (shape->stride * n * n)) : NULL;
}

void linear_free(struct linear *linear)
{
    tridiagonal_free(&linear->scalar);
    vector_free(linear->entries);
    free(linear->factors);
    free(linear->border);
}

double *linear_entries(const struct linear *linear, int of, int by, enum band band)
{
    const struct tridiagonal *scalar = &linear->scalar;
    const struct shape *shape = linear->shape;
    if (!linear->entries)
        return band == BAND_LOWER   ? scalar->lower
               : band == BAND_UPPER ? scalar->upper
                                    : scalar->diagonal;
    return linear->entries +
           (((int)band * shape->fields + of) * shape->fields + by) * shape->stride;
}

void linear_clear(struct linear *linear)
{
    const struct shape *shape = linear->shape;
    for (enum band band = 0; band < BAND_COUNT; band++)
        doubles_fill(linear_entries(linear, 0, 0, band), 0,
                     linear->entries ? shape->fields * shape->fields * shape->stride
                                     : shape->cells + 1);
}

INLINE void gather(const struct linear *linear, int n, enum band band, int node, double *out)
{
    const int stride = linear->shape->stride;
    const double *from = linear->entries + (int)band * n * n * stride + node;
    UNROLLED
    for (int i = 0; i < n * n; i++)
        out[i] = linear->c * from[i * stride];
}

INLINE void multiply(int n, const double *a, const double *b, double *restrict out)
{
    UNROLLED
    for (int i = 0; i < n; i++) {
        UNROLLED
        for (int j = 0; j < n; j++) {
            double sum = 0;
            UNROLLED
            for (int k = 0; k < n; k++)
                sum += a[i * n + k] * b[k * n + j];
            out[i * n + j] = sum;
        }
    }
}

/* The inverse of I - a, by Gauss and Jordan. */
INLINE void invert_complement(int n, const double *a, double *restrict out)
{
    UNROLLED
    for (int i = 0; i < n * n; i++)
        out[i] = (i % (n + 1) == 0) - a[i];
    UNROLLED
    for (int k = 0; k < n; k++) {
        const double pivot = 1 / out[k * n + k];
        out[k * n + k] = 1;
        UNROLLED
        for (int j = 0; j < n; j++)
            out[k * n + j] *= pivot;
        UNROLLED
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            const double share = out[i * n + k];
            out[i * n + k] = 0;
            UNROLLED
            for (int j = 0; j < n; j++)
                out[i * n + j] -= share * out[k * n + j];
        }
    }
}

/* A ring is cut open at node 0. */
INLINE void factor_chain(struct linear *linear, int n)
{
    const int first = linear->shape->periodic ? 1 : 0, last = linear->shape->cells - first;
    double lower[BLOCK], sum[BLOCK], other[BLOCK];
    doubles_fill(other, 0, n * n);
    for (int node = first; node <= last; node++) {
        double *own = linear->factors + FACTORS * n * n * node;
        gather(linear, n, BAND_LOWER, node, lower);
        gather(linear, n, BAND_DIAGONAL, node, sum);
        if (node > first) {
            multiply(n, lower, own + (AHEAD - FACTORS) * n * n, other);
            UNROLLED
            for (int i = 0; i < n * n; i++)
                sum[i] += other[i];
        }
        invert_complement(n, sum, own + PIVOT * n * n);
        multiply(n, own + PIVOT * n * n, lower, own + BEHIND * n * n);
        gather(linear, n, BAND_UPPER, node, other);
        multiply(n, own + PIVOT * n * n, other, own + AHEAD * n * n);
    }
}

INLINE void solve_chain(const struct linear *linear, int n, double *r)
{
    const int stride = linear->shape->stride;
    const int first = linear->shape->periodic ? 1 : 0, last = linear->shape->cells - first;
    double carried[LIMIT_FIELDS] = {0}, next[LIMIT_FIELDS];
    for (int node = first; node <= last; node++) {
        const double *own = linear->factors + FACTORS * n * n * node;
        UNROLLED
        for (int i = 0; i < n; i++) {
            next[i] = 0;
            UNROLLED
            for (int j = 0; j < n; j++)
                next[i] += own[(PIVOT * n + i) * n + j] * r[j * stride + node];
            UNROLLED
            for (int j = 0; j < n; j++)
                next[i] += own[(BEHIND * n + i) * n + j] * carried[j];
        }
        UNROLLED
        for (int i = 0; i < n; i++)
            r[i * stride + node] = carried[i] = next[i];
    }
    for (int node = last - 1; node >= first; node--) {
        const double *own = linear->factors + FACTORS * n * n * node;
        UNROLLED
        for (int i = 0; i < n; i++) {
            next[i] = r[i * stride + node];
            UNROLLED
            for (int j = 0; j < n; j++)
                next[i] += own[(AHEAD * n + i) * n + j] * carried[j];
        }
        UNROLLED
        for (int i = 0; i < n; i++)
            r[i * stride + node] = carried[i] = next[i];
    }
}

/* The loops over small blocks vanish when their size is a constant. */
#define FOR_SIZE(call, linear, ...)                                                                \
    switch ((linear)->shape->fields) {                                                             \
    case 1: call(linear, 1, ##__VA_ARGS__); break;                                                 \
    case 2: call(linear, 2, ##__VA_ARGS__); break;                                                 \
    case 3: call(linear, 3, ##__VA_ARGS__); break;                                                 \
    default: call(linear, int_min((linear)->shape->fields, LIMIT_FIELDS), ##__VA_ARGS__);          \
    }

static void solve_open(const struct linear *linear, double *r)
{
    FOR_SIZE(solve_chain, linear, r)
}

/* What node 0 takes from its two neighbours in the vector x, for one field. */
static double from_neighbours(const struct linear *linear, int of, const double *x)
{
    const struct shape *shape = linear->shape;
    double sum = 0;
    for (int by = 0; by < shape->fields; by++)
        sum += linear_entries(linear, of, by, BAND_UPPER)[0] * x[by * shape->stride + 1] +
               linear_entries(linear, of, by, BAND_LOWER)[0] *
                   x[by * shape->stride + shape->cells - 1];
    return linear->c * sum;
}

static void factor_border(struct linear *linear)
{
    const int n = linear->shape->fields, stride = linear->shape->stride,
              last = linear->shape->cells - 1;
    double sum[BLOCK];
    doubles_fill(linear->border, 0, n * n * stride);
    gather(linear, n, BAND_DIAGONAL, 0, sum);
    for (int by = 0; by < n; by++) {
        double *column = linear->border + by * n * stride;
        for (int of = 0; of < n; of++) {
            column[of * stride + 1] += linear->c * linear_entries(linear, of, by, BAND_LOWER)[1];
            column[of * stride + last] +=
                linear->c * linear_entries(linear, of, by, BAND_UPPER)[last];
        }
        solve_open(linear, column);
        for (int of = 0; of < n; of++)
            sum[of * n + by] += from_neighbours(linear, of, column);
    }
    invert_complement(n, sum, linear->factors);
}

void linear_factor(struct linear *linear, double c)
{
    if (!linear->entries) {
        tridiagonal_factor(&linear->scalar, c);
        return;
    }
    linear->c = c;
    FOR_SIZE(factor_chain, linear)
    if (linear->border)
        factor_border(linear);
}

static void close_ring(const struct linear *linear, double *r)
{
    const int n = linear->shape->fields, stride = linear->shape->stride,
              cells = linear->shape->cells;
    double fed[LIMIT_FIELDS];
    for (int of = 0; of < n; of++)
        fed[of] = r[of * stride] + from_neighbours(linear, of, r);
    for (int by = 0; by < n; by++) {
        double value = 0;
        for (int j = 0; j < n; j++)
            value += linear->factors[by * n + j] * fed[j];
        r[by * stride] = r[by * stride + cells] = value;
        const double *column = linear->border + by * n * stride;
        for (int of = 0; of < n; of++)
            for (int i = of * stride + 1; i < of * stride + cells; i++)
                r[i] += value * column[i];
    }
}

void linear_solve(const struct linear *linear, double *r)
{
    const struct shape *shape = linear->shape;
    if (!linear->entries) {
        tridiagonal_solve(&linear->scalar, r);
        return;
    }
    for (int k = 0; k < shape->fields && !shape->periodic; k++) {
        if (shape->first[k] > 0)
            r[k * shape->stride] = 0;
        if (shape->last[k] < shape->cells)
            r[k * shape->stride + shape->cells] = 0;
    }
    solve_open(linear, r);
    if (linear->border)
        close_ring(linear, r);
}

void linear_solve_four(const struct linear *linear, double *const *r)
{
    if (!linear->entries)
        tridiagonal_solve_four(&linear->scalar, r);
    for (int i = 0; linear->entries && i < 4; i++)
        linear_solve(linear, r[i]);
}
