/* Allocation for sizes that the limits keep modest. Running out of memory aborts. */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define NEW(type, count) ((type *)memory_zeroed((size_t)(count), sizeof(type)))
#define RESIZE(type, block, count) ((type *)memory_resized(block, (size_t)(count), sizeof(type)))

/* Says so, and aborts. */
_Noreturn void memory_exhausted(void);
/* Makes GSL's allocations abort in the same way, so that none needs a check. Its other errors are
 * left to its return values. Call it before any thread starts. */
void memory_guard_gsl(void);

void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resized(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *string_copy(const char *string) __attribute__((returns_nonnull));
char *string_slice(const char *start, size_t length) __attribute__((returns_nonnull));

/* A vector is an aligned array of zeroed doubles with slack at both ends, so that SIMD loops may
 * run past its length and stencils may keep ghost nodes before index 0. */
enum { VECTOR_SLACK = 16 };
double *vector_new(int length) __attribute__((returns_nonnull));
void vector_free(double *vector);

/* `count` vectors in one block, stored through `slots`. Release the block with vector_free. */
double *vector_block(int length, double **const slots[], int count);

/* The two may overlap. */
void doubles_copy(double *to, const double *from, int count);
double *doubles_clone(const double *from, int count) __attribute__((returns_nonnull));
void doubles_fill(double *to, double value, int count);

/* The largest magnitude; NaN if any element is NaN. */
double doubles_norm(const double *values, int count);
/* The weighted sum of `count` rows of `length` values, which lie one after another. */
void doubles_combine(double *restrict sum, int length, const double *weights, const double *rows,
                     int count);
void doubles_sort(double *values, int count);

static inline int int_min(int a, int b)
{
    return a < b ? a : b;
}

static inline int int_max(int a, int b)
{
    return a > b ? a : b;
}

static inline int int_clamp(int value, int low, int high)
{
    return int_max(low, int_min(value, high));
}

/* Like fmax and fmin for a running extreme `a` (a NaN in `b` is ignored), but always inlined. */
static inline double real_max(double a, double b)
{
    return b > a ? b : a;
}

static inline double real_min(double a, double b)
{
    return b < a ? b : a;
}

static inline double real_clamp(double value, double low, double high)
{
    return real_max(low, real_min(high, value));
}
