/* Seeded generators of problems whose solutions are known. */
#pragma once

#include "solve/solution.h"

/* The statements of one case, with its solution as `exact`; free them. */
typedef char *known_set(uint64_t seed, int index);
/* The paper's class. */
char *known_problem(uint64_t seed, int index);
/* Systems, nonlinear and vanishing D, layers, curved geometry and rings, under either rule. */
char *known_general_problem(uint64_t seed, int index);

struct known_result {
    struct solution solution; /* without its predictions */
    double error;             /* in the norm of the rule */
    double height;
    bool resolved; /* smooth, with an error everywhere under a thousandth of each field's range */
};

struct known_result known_solve(const char *statements);
/* Fails the test if an estimate falls short, or over a tenth of them are infinite. `more` is added
 * to each case's statements. Returns the median of estimate over error in the resolved cases. */
double known_require_cover(known_set *set, int count, const char *more);
/* The same for a measure of each general problem, and for heat that a measured series drives. */
void known_require_measures(int first, int count);
void known_require_series(int first, int count);
