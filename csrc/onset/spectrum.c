#include "onset/spectrum.h"

#include <math.h>

#include "numeric.h"
#include "onset/lanes.h"
#include "rivals/fast_math.h"

enum { POINTS_A_STEP = FFT_SIZE / (2 * STEPS_PER_HOP), FIRST_BIN = 1 };

/* What is this far under the loudest bin, or under a 16-bit converter's noise, has no say. */
static const float FLOOR_SHARE = 1e-3f, QUIETEST = 1e-5f;
static const float LOUD_KEPT_PER_HOP = 0.998f;
static const float NEGLIGIBLE = 1e-12f; /* keeps squares out of the denormals */

void spectrum_init(spectrum *self, int channels, int step_frames) {
    self->channels = channels;
    self->step_frames = step_frames;
    fft_init(&self->transform);
    for (int i = 0; i < FFT_SIZE; i++) /* Hann, scaled so that a bin holds a tone's amplitude */
        self->window[i] = (float)(square(sin(PI * (i + 0.5) / FFT_SIZE)) * 4 / FFT_SIZE);
    /* Halfway between an equal say for each bin, which suits drums, and for each octave. */
    float sum = 0;
    for (int bin = FIRST_BIN; bin < SPECTRUM_BINS; bin++)
        sum += self->flux_weight[bin] = 1 / sqrtf((float)bin);
    for (int bin = FIRST_BIN; bin < SPECTRUM_BINS; bin++)
        self->flux_weight[bin] /= sum;
}

void spectrum_restart(spectrum *self) {
    self->steps = 0;
    self->loud = 0;
}

/* All the inputs, averaged down to between 16 and 32 kHz. */
static void add_points(spectrum *self, const float *samples) {
    int each = self->channels * self->step_frames / POINTS_A_STEP;
    float *points = &self->points[self->steps * POINTS_A_STEP % FFT_SIZE];
    for (int point = 0; point < POINTS_A_STEP; point++) {
        float sum = 0;
        for (int i = 0; i < each; i++)
            sum += samples[point * each + i];
        points[point] = fabsf(sum) > NEGLIGIBLE ? sum / (float)each : 0;
    }
}

static void transform_frame(spectrum *self) {
    enum { HALF = FFT_SIZE / 2 };
    const float *older = &self->points[self->steps * POINTS_A_STEP % FFT_SIZE];
    const float *newer = older == self->points ? older + HALF : self->points;
    float frame[FFT_SIZE];
    for (int i = 0; i < HALF; i++) {
        frame[i] = self->window[i] * older[i];
        frame[HALF + i] = self->window[HALF + i] * newer[i];
    }
    fft_transform(&self->transform, frame);
}

static float *magnitudes_at(spectrum *self, unsigned age) {
    return self->magnitudes[(self->steps / STEPS_PER_HOP + FLUX_SPECTRA - age) % FLUX_SPECTRA];
}

static float sum_of(const float *bins) {
    lanes sums = {0};
    for (int bin = 0; bin < SPECTRUM_BINS; bin += BAND_COUNT)
        sums += *(const lanes *)&bins[bin];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static void take_magnitudes(spectrum *self) {
    const float *re = self->transform.re, *im = self->transform.im;
    float *magnitudes = magnitudes_at(self, 0);
    for (int bin = 0; bin < SPECTRUM_BINS; bin++)
        magnitudes[bin] = sqrtf(re[bin] * re[bin] + im[bin] * im[bin] + NEGLIGIBLE * NEGLIGIBLE);
    self->loud *= LOUD_KEPT_PER_HOP;
    for (int bin = FIRST_BIN + 1; bin < SPECTRUM_BINS; bin++) /* an offset leaks into the first */
        self->loud = larger(self->loud, magnitudes[bin]);
}

/* A steady tone keeps its magnitude, and turns as far as it did in the hop before. */
static float complex_difference(spectrum *self) {
    const float *re = self->transform.re, *im = self->transform.im;
    const float *now = magnitudes_at(self, 0), *before = magnitudes_at(self, 1);
    float distances[SPECTRUM_BINS];
    for (int bin = 0; bin < SPECTRUM_BINS; bin++) {
        float last_re = self->phase_re[0][bin], last_im = self->phase_im[0][bin];
        float turn_re = last_re * self->phase_re[1][bin] + last_im * self->phase_im[1][bin];
        float turn_im = last_im * self->phase_re[1][bin] - last_re * self->phase_im[1][bin];
        float off_re = re[bin] - before[bin] * (last_re * turn_re - last_im * turn_im);
        float off_im = im[bin] - before[bin] * (last_re * turn_im + last_im * turn_re);
        distances[bin] = sqrtf(off_re * off_re + off_im * off_im);
        self->phase_re[1][bin] = last_re;
        self->phase_im[1][bin] = last_im;
        self->phase_re[0][bin] = re[bin] / now[bin];
        self->phase_im[0][bin] = im[bin] / now[bin];
    }
    return sum_of(distances);
}

static float flux(spectrum *self) {
    const float *now = magnitudes_at(self, 0);
    const float *past[] = {magnitudes_at(self, 2), magnitudes_at(self, 3), magnitudes_at(self, 4)};
    float floor = larger(FLOOR_SHARE * self->loud, QUIETEST), rises[SPECTRUM_BINS];
    for (int bin = 0; bin < SPECTRUM_BINS; bin++) {
        float peak = larger(past[0][bin], larger(past[1][bin], past[2][bin]));
        float ratio = (larger(now[bin], peak) + floor) / (peak + floor);
        rises[bin] = self->flux_weight[bin] * fast_log(ratio);
    }
    return larger(sum_of(rises), 0);
}

bool spectrum_push(spectrum *self, const float *samples, spectral_change *change) {
    add_points(self, samples);
    uint64_t hops = ++self->steps / STEPS_PER_HOP, step_in_hop = self->steps % STEPS_PER_HOP;
    if (hops < 2 || step_in_hop > 1)
        return false;
    if (step_in_hop == 0) {
        transform_frame(self);
        return false;
    }
    take_magnitudes(self);
    *change = (spectral_change){complex_difference(self), flux(self)};
    return hops > FLUX_SPECTRA; /* until then it is compared with what came before the restart */
}
