/* Instruction sets. Files named *_simd.c are compiled once for each, and chosen at run time. */
#pragma once

enum isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512 };

/* The widest that this processor runs. */
enum isa isa_best(void);
const char *isa_name(enum isa isa);

/* The build of a *_simd.c symbol for an instruction set. */
#ifdef __x86_64__
#define ISA_SELECT(isa, symbol)                                                                    \
    ((isa) == ISA_AVX512 ? &symbol##_avx512                                                        \
     : (isa) == ISA_AVX2 ? &symbol##_avx2                                                          \
                         : &symbol##_portable)
#else
#define ISA_SELECT(isa, symbol) ((void)(isa), &symbol##_portable)
#endif
