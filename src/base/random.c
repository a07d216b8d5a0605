#include "base/random.h"

/* The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). mt19937 reads only 32 bits of a seed
 * and takes 0 for another value, so seeds are hashed rather than passed on. */
static uint64_t mix(uint64_t bits)
{
    bits += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

gsl_rng *random_stream(uint64_t seed, enum random_use use, int index)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(rng, mix(mix(seed) + ((uint64_t)use << 32 | (uint32_t)index)) >> 32);
    return rng;
}
