/* A seeded generator of problems whose solutions are known. */
#pragma once

#include "solve/solution.h"

/* The statements of one case, with its solution as `exact`; free them. */
char *known_problem(uint64_t seed, int index);

struct known_result {
    struct solution solution; /* without its predictions */
    double error, height;
};

struct known_result known_solve(const char *statements);
/* Fails the test if an estimate falls short, or over a tenth of them are infinite. */
void known_require_cover(int count);
