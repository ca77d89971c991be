/* One input, split into frequency bands, with a short memory.
 *
 * Each step is averaged down to 16 points (8 to 16 kHz), which keeps what drums say and drops most
 * of the cymbals. Four band filters then run side by side. Samples, points and each step's peaks
 * are remembered, so that anything costly can wait until a stroke is suspected. */
#ifndef BEATSYNC_BANDS_H
#define BEATSYNC_BANDS_H

#include "onset/noise.h"
#include "onset/onset.h"

enum {
    POINTS_PER_STEP = 16,
    KEPT_STEPS = 128, /* a step is at least 1 ms */
    KEPT_POINTS = KEPT_STEPS * POINTS_PER_STEP,
    KEPT_FRAMES = KEPT_STEPS * ONSET_MAX_STEP_FRAMES
};

typedef struct {
    lanes gain, feedback1, feedback2;
    lanes in1, in2, out1, out2;
} band_edge;

typedef struct {
    int step_frames;
    int rate_hz;
    double step_s;
    uint64_t steps; /* since the last restart */
    band_edge high_pass, low_pass;
    noise hiss_and_hum;
    float samples[KEPT_FRAMES];
    lanes points[KEPT_POINTS]; /* rectified */
    lanes peaks[KEPT_STEPS];
} bands;

void bands_init(bands *input, int rate_hz, int step_frames);

/* Forgets the past. The mean of this step is taken for the input's standing offset. */
void bands_restart(bands *input, const float *samples, int stride);

/* Takes one step, whose samples lie `stride` floats apart. */
void bands_push(bands *input, const float *samples, int stride);

/* Ages count back from 0, the newest, and must not reach back past a restart. */
static inline float bands_sample(const bands *input, int age) {
    uint64_t frames = input->steps * (unsigned)input->step_frames;
    return input->samples[(frames - 1 - (unsigned)age) % KEPT_FRAMES];
}

static inline lanes bands_point(const bands *input, int age) {
    return input->points[(input->steps * POINTS_PER_STEP - 1 - (unsigned)age) % KEPT_POINTS];
}

/* The peak of `count` steps, of which the newest has this age. */
static inline lanes bands_peak(const bands *input, int age, int count) {
    lanes peak = {0};
    for (int step = age; step < age + count; step++)
        peak = lanes_max(peak, input->peaks[(input->steps - 1 - (unsigned)step) % KEPT_STEPS]);
    return peak;
}

static inline int bands_steps_in(const bands *input, double seconds) {
    return (int)(seconds / input->step_s + 0.5);
}

#endif
