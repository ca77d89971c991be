/* The level of an input's own hum, hiss and rumble.
 *
 * It is the peak of the quietest short stretch in the last few seconds: short enough to fit between
 * fast strokes, long enough to hold a cycle of hum. */
#ifndef BEATSYNC_NOISE_H
#define BEATSYNC_NOISE_H

#include "onset/lanes.h"

typedef struct {
    int stretch_steps;
    int steps, stretches; /* so far in this stretch, and in this round of stretches */
    lanes stretch_peak;
    lanes round_least;
    lanes level; /* the least of this round and the last; 0 while unknown */
} noise;

void noise_init(noise *self, double step_s);

void noise_push(noise *self, lanes step_peak);

#endif
