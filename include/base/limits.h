/* The stated limits. pdewalk-problem(5) lists them for users. */
#pragma once

enum {
    LIMIT_PROBLEM_BYTES = 4 << 20,
    LIMIT_DATA_BYTES = 128 << 20,
    LIMIT_ROWS = 1000000,
    LIMIT_COLUMNS = 1024,
    LIMIT_NESTING = 100,
    LIMIT_TOKENS = 4000, /* in one expression */
    LIMIT_NAME_BYTES = 40,
    LIMIT_PARAMETERS = 48,
    LIMIT_UNKNOWNS = 16,
    LIMIT_FIELDS = 12,
    LIMIT_TERMS = 32, /* distinct second-order terms, in all equations together */
    LIMIT_MEASURES = 12,
    LIMIT_QUANTITIES = LIMIT_FIELDS + LIMIT_MEASURES,
    LIMIT_REDUCTIONS = 16, /* distinct uses of at, integral and mean, in all measures together */
    LIMIT_SERIES = 16,
    LIMIT_SENSORS = 6, /* positions that are drawn as curves in time: one for each ink */
    LIMIT_MIN_CELLS = 8,
    LIMIT_CELLS = 65536,
    LIMIT_EXPLICIT_STEPS = 20000000,
    LIMIT_IMPLICIT_STEPS = 100000,
    LIMIT_CHAINS = 64,
    LIMIT_DRAWS = 20000000, /* iterations of all chains together */
    LIMIT_DATASETS = 100000,
};

#define REFUSAL_LONG_NAME "this name is longer than the limit of 40 bytes"

/* Cash-Karp steps times cells: about a minute of work. */
#define LIMIT_EXPLICIT_WORK 5e10
