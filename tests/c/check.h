/* The C tests' one assertion, and seeded random numbers that are alike on every platform. */
#ifndef BEATSYNC_CHECK_H
#define BEATSYNC_CHECK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: %s: failed: %s\n", __FILE__, __LINE__, __func__, #condition);  \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

#define CHECK_NEAR(value, expected, tolerance)                                                     \
    CHECK((value) - (expected) <= (tolerance) && (expected) - (value) <= (tolerance))

/* Uniform in [low, high), from Knuth's 64-bit linear congruential generator. */
static inline double random_between(uint64_t *seed, double low, double high) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return low + (high - low) * (double)(*seed >> 11) / 9007199254740992.0;
}

#endif
