/* The vector type of the instruction set being compiled for. Only *_simd.c files include this. */
#pragma once

#include <stdint.h>
#include <string.h>

#if defined(SIMD_AVX512)
#define LANES 8
#define SIMD_SYMBOL(name) name##_avx512
#elif defined(SIMD_AVX2)
#define LANES 4
#define SIMD_SYMBOL(name) name##_avx2
#else
#define LANES 2
#define SIMD_SYMBOL(name) name##_portable
#endif

#define SIMD_INLINE static inline __attribute__((always_inline))

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t lane_mask __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t lane_bits __attribute__((vector_size(LANES * sizeof(double))));
typedef double loose_lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8)));

SIMD_INLINE lanes lanes_load(const double *from)
{
    return *(const loose_lanes *)from;
}

SIMD_INLINE void lanes_store(double *to, lanes value)
{
    *(loose_lanes *)to = value;
}

SIMD_INLINE lanes lanes_all(double value)
{
    return value - (lanes){0};
}

SIMD_INLINE lanes lanes_select(lane_mask mask, lanes yes, lanes no)
{
    return (lanes)((mask & (lane_mask)yes) | (~mask & (lane_mask)no));
}

/* The lanes that start `shift` places into `low` and go on into `high`. */
#if LANES == 8
#define LANE_RUN(s) (s), (s) + 1, (s) + 2, (s) + 3, (s) + 4, (s) + 5, (s) + 6, (s) + 7
#elif LANES == 4
#define LANE_RUN(s) (s), (s) + 1, (s) + 2, (s) + 3
#else
#define LANE_RUN(s) (s), (s) + 1
#endif
#ifdef __clang__
#define LANES_ACROSS(low, high, shift) __builtin_shufflevector(low, high, LANE_RUN(shift))
#else
#define LANES_ACROSS(low, high, shift) __builtin_shuffle(low, high, (lane_mask){LANE_RUN(shift)})
#endif

SIMD_INLINE lane_mask lane_only(int lane)
{
    return (lane_mask){LANE_RUN(0)} == lane;
}

SIMD_INLINE lanes lanes_abs(lanes value)
{
    return (lanes)((lane_mask)value & INT64_MAX);
}
