/* Reproducible random streams. */
#pragma once

#include <gsl/gsl_rng.h>
#include <stdint.h>

/* Each use of the seed has streams of its own, so that none disturbs another. */
enum random_use {
    RANDOM_NOISE,
    RANDOM_SEARCH,
    RANDOM_CHAIN,
    RANDOM_DATASET,
    RANDOM_PILOT,
    RANDOM_EVIDENCE
};

/* Release with gsl_rng_free. */
gsl_rng *random_stream(uint64_t seed, enum random_use use, int index);
