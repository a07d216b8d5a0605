/* What machine.c hands to the vector interpreter. */
#pragma once

#include "expr/expr.h"

/* Elements per pass over the instructions: the temporaries of a pass stay in the first cache. */
enum { INSTRUCTION_BLOCK = 128 };

/* Element i lives at data[i & mask]: mask 0 repeats a scalar (stored eight times), -1 is a whole
 * array, and INSTRUCTION_BLOCK - 1 a temporary. */
struct slot {
    double *data;
    int mask;
};

struct instruction {
    enum expr_op op;
    const struct slot *out, *a, *b, *c;
    const struct profile *profile; /* NULL unless it reads one */
};

typedef void instruction_runner(const struct instruction *list, int length, int count);
instruction_runner instructions_run_portable, instructions_run_avx2, instructions_run_avx512;
