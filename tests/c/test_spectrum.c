/* The transform, and the two detection functions that are taken from it. */
#include <math.h>

#include "check.h"
#include "detection_block.h"
#include "onset/spectrum.h"

enum { STEP_FRAMES = 64, RATE_HZ = 48000 };

static void the_transform_is_the_discrete_fourier_transform(void) {
    static fft transform;
    float samples[FFT_SIZE];
    uint64_t seed = 1;
    for (int i = 0; i < FFT_SIZE; i++)
        samples[i] = (float)random_between(&seed, -1, 1);
    fft_init(&transform);
    fft_transform(&transform, samples);
    for (int bin = 0; bin < FFT_SIZE; bin++) {
        double re = 0, im = 0;
        for (int i = 0; i < FFT_SIZE; i++) {
            re += samples[i] * cos(2 * PI * bin * i / FFT_SIZE);
            im -= samples[i] * sin(2 * PI * bin * i / FFT_SIZE);
        }
        CHECK_NEAR(transform.re[bin], re, 1e-4);
        CHECK_NEAR(transform.im[bin], im, 1e-4);
    }
}

/* The greatest changes in a second of a tone whose phase jumps halfway through. */
static spectral_change changes_in_tone(double amplitude, double jump) {
    static spectrum heard;
    spectrum_init(&heard, 1, STEP_FRAMES);
    spectrum_restart(&heard);
    spectral_change most = {0}, change;
    for (int first = 0; first < RATE_HZ; first += STEP_FRAMES) {
        float samples[STEP_FRAMES];
        for (int i = 0; i < STEP_FRAMES; i++)
            samples[i] = (float)(amplitude * sin(2 * PI * 1003 * (first + i) / RATE_HZ +
                                                 (first > RATE_HZ / 2) * jump));
        if (spectrum_push(&heard, samples, &change))
            most = (spectral_change){larger(most.complex_difference, change.complex_difference),
                                     larger(most.flux, change.flux)};
    }
    return most;
}

static void a_new_note_at_the_same_level_is_a_change(void) {
    spectral_change steady = changes_in_tone(0.5, 0), struck = changes_in_tone(0.5, 2);
    CHECK(steady.complex_difference < 0.01f && steady.flux < 0.01f);
    CHECK(struck.complex_difference > 0.5f && struck.flux > 0.5f);
}

static void the_flux_does_not_depend_on_the_gain(void) {
    CHECK_NEAR(changes_in_tone(0.02, 2).flux, changes_in_tone(16, 2).flux, 0.01f);
    CHECK(changes_in_tone(0, 0).flux < 0.001f);
}

static void a_level_is_within_a_quarter_of_a_decibel(void) {
    for (float value = 1e-4f; value < 30; value *= 1.1f)
        CHECK_NEAR(value_of(level_of(value)) / value, 1, 0.03f);
    CHECK(level_of(0) == 0 && value_of(0) == 0 && level_of(1e9f) == UINT8_MAX);
}

int main(void) {
    the_transform_is_the_discrete_fourier_transform();
    a_new_note_at_the_same_level_is_a_change();
    the_flux_does_not_depend_on_the_gain();
    a_level_is_within_a_quarter_of_a_decibel();
}
