/* A block of the onset detection functions, with its times.
 *
 * Values are rounded to a byte before anything is decided from them, so that a take can hold all
 * that the audio contributed. A byte counts half decibels, and 0 is nothing at all. */
#ifndef BEATSYNC_DETECTION_BLOCK_H
#define BEATSYNC_DETECTION_BLOCK_H

#include <math.h>

#include "beatsync.h"
#include "numeric.h"

typedef struct {
    const bs_detection *levels;
    double difference_until_s, flux_until_s; /* of an onset that peaks in the last hop */
    double hop_s;
} detection_block;

enum { LEVELS_PER_OCTAVE = 12, LEVEL_OF_ONE = 192 };

static inline uint8_t level_of(float value) {
    return (uint8_t)clamp(LEVEL_OF_ONE + LEVELS_PER_OCTAVE * log2f(value) + 0.5f, 0, UINT8_MAX);
}

static inline float value_of(uint8_t level) {
    return level ? exp2f((float)(level - LEVEL_OF_ONE) / LEVELS_PER_OCTAVE) : 0;
}

#endif
