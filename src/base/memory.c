#include "base/memory.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

void memory_exhausted(void)
{
    fputs("pdewalk: out of memory; try fewer iterations, chains or rows\n", stderr);
    abort();
}

static void on_gsl_error(const char *reason, const char *file, int line, int code)
{
    (void)reason;
    (void)file;
    (void)line;
    if (code == GSL_ENOMEM)
        memory_exhausted();
}

void memory_guard_gsl(void)
{
    gsl_set_error_handler(on_gsl_error);
}

static void *checked(void *block)
{
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_zeroed(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *memory_resized(void *block, size_t count, size_t size)
{
    return checked(realloc(block, (count ? count : 1) * size));
}

char *string_copy(const char *string)
{
    return checked(strdup(string));
}

char *string_slice(const char *start, size_t length)
{
    return checked(strndup(start, length));
}

static int padded(int length)
{
    return (length + 7) / 8 * 8 + 2 * VECTOR_SLACK;
}

double *vector_new(int length)
{
    const size_t bytes = (size_t)padded(length) * sizeof(double);
    double *block = checked(aligned_alloc(64, bytes));
    memset(block, 0, bytes);
    return block + VECTOR_SLACK;
}

void vector_free(double *vector)
{
    if (vector)
        free(vector - VECTOR_SLACK);
}

double *vector_block(int length, double **const slots[], int count)
{
    double *block = vector_new(padded(length) * count);
    for (int i = 0; i < count; i++)
        *slots[i] = block + padded(length) * i;
    return block;
}

void doubles_copy(double *to, const double *from, int count)
{
    if (count > 0)
        memmove(to, from, (size_t)count * sizeof *to);
}

double *doubles_clone(const double *from, int count)
{
    double *copy = NEW(double, count);
    doubles_copy(copy, from, count);
    return copy;
}

void doubles_fill(double *to, double value, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = value;
}

/* Magnitudes order like their bit patterns, with NaN on top: no floating-point latency chain. */
double doubles_norm(const double *values, int count)
{
    uint64_t largest = 0;
    for (int i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits &= INT64_MAX;
        largest = bits > largest ? bits : largest;
    }
    double norm;
    memcpy(&norm, &largest, sizeof norm);
    return norm;
}

static int compare_doubles(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void doubles_sort(double *values, int count)
{
    if (count > 1)
        qsort(values, (size_t)count, sizeof *values, compare_doubles);
}

void doubles_combine(double *restrict sum, int length, const double *weights, const double *rows,
                     int count)
{
    int j = 0;
    doubles_fill(sum, 0, length);
    /* Four rows a pass, so that the sum is read and written a quarter as often. */
    for (const double *w = weights; j + 4 <= count; j += 4, w += 4, rows += 4 * length)
        for (int i = 0; i < length; i++)
            sum[i] += (w[0] * rows[i] + w[1] * rows[length + i]) +
                      (w[2] * rows[2 * length + i] + w[3] * rows[3 * length + i]);
    for (; j < count; j++, rows += length)
        for (int i = 0; i < length; i++)
            sum[i] += weights[j] * rows[i];
}
