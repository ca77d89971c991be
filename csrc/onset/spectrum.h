/* How much the spectrum changes from one short frame to the next: two onset detection functions.
 *
 * Frames are 16 steps long (about 22 ms) and overlap by half. The complex difference is how far
 * each bin lies from where a steady tone would have taken it (Bello, Duxbury, Davies and Sandler,
 * 2004). The flux is how far each bin's log magnitude rose above its recent peak. Being a ratio, it
 * shows a stroke in the bins that a loud band leaves quiet, and a pick's attack under distortion.
 *
 * One step transforms a frame, and the next measures it. */
#ifndef BEATSYNC_SPECTRUM_H
#define BEATSYNC_SPECTRUM_H

#include <stdbool.h>

#include "onset/fft.h"

enum {
    STEPS_PER_HOP = 8,
    SPECTRUM_BINS = FFT_SIZE / 2,
    FLUX_SPECTRA = 5 /* the newest, one that overlaps it, and three to compare it with */
};

typedef struct {
    float complex_difference;
    float flux; /* a mean rise, in nepers */
} spectral_change;

typedef struct {
    int step_frames, channels;
    uint64_t steps; /* since the last restart */
    float window[FFT_SIZE];
    float flux_weight[SPECTRUM_BINS];
    float points[FFT_SIZE];
    fft transform;
    float magnitudes[FLUX_SPECTRA][SPECTRUM_BINS];
    float phase_re[2][SPECTRUM_BINS], phase_im[2][SPECTRUM_BINS]; /* unit vectors */
    float loud;                                                   /* a recent peak of all bins */
} spectrum;

void spectrum_init(spectrum *self, int channels, int step_frames);

/* Forgets the past. */
void spectrum_restart(spectrum *self);

/* Takes one step of interleaved samples. True once a hop, when it has written `change`. */
bool spectrum_push(spectrum *self, const float *samples, spectral_change *change);

/* From a drum stroke to the end of the step in which each function peaks. */
enum { FLUX_DELAY_STEPS = 13, COMPLEX_DIFFERENCE_DELAY_STEPS = 18 };

#endif
