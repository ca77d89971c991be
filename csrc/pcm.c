/* Samples as a WAV file holds them. Python alone would take a twentieth of a small Pi's core. */
#include <math.h>

#include "beatsync.h"

static const float FULL_SCALE = 32768;

void bs_to_pcm16(const float *samples, size_t count, int16_t *pcm) {
    for (size_t i = 0; i < count; i++) {
        float scaled = fabsf(samples[i]) <= BS_LOUDEST_SAMPLE ? FULL_SCALE * samples[i] : 0;
        pcm[i] = scaled >= INT16_MAX   ? INT16_MAX
                 : scaled <= INT16_MIN ? INT16_MIN
                                       : (int16_t)lrintf(scaled);
    }
}
