/* Four floats worked on side by side, one for each frequency band. */
#ifndef BEATSYNC_LANES_H
#define BEATSYNC_LANES_H

#include <stdbool.h>
#include <stdint.h>

enum { BAND_LOW, BAND_MID, BAND_HIGH, BAND_WIDE, BAND_COUNT };

/* The alignment of a float, so that malloc is enough on any platform. */
typedef float lanes __attribute__((vector_size(BAND_COUNT * sizeof(float)), aligned(4)));
typedef int32_t lane_mask __attribute__((vector_size(BAND_COUNT * sizeof(float))));

static inline lanes lanes_abs(lanes value) {
    return (lanes)((lane_mask)value & INT32_MAX);
}

static inline lanes lanes_max(lanes a, lanes b) {
    for (int band = 0; band < BAND_COUNT; band++)
        a[band] = a[band] > b[band] ? a[band] : b[band];
    return a;
}

static inline lanes lanes_min(lanes a, lanes b) {
    return -lanes_max(-a, -b);
}

static inline bool lanes_any(lane_mask mask) {
    return mask[BAND_LOW] | mask[BAND_MID] | mask[BAND_HIGH] | mask[BAND_WIDE];
}

#endif
