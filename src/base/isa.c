#include "base/isa.h"

enum isa isa_best(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return ISA_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return ISA_AVX2;
#endif
    return ISA_PORTABLE;
}

const char *isa_name(enum isa isa)
{
    static const char *const names[] = {"portable", "AVX2", "AVX-512"};
    return names[isa];
}
