#include "onset/fft.h"

#include <math.h>

#include "numeric.h"

void fft_init(fft *self) {
    self->reversed[0] = 0;
    for (int length = 1; length < FFT_SIZE; length *= 2)
        for (int i = 0; i < length; i++) {
            self->reversed[length + i] = (uint16_t)(self->reversed[i] + FFT_SIZE / (2 * length));
            self->twiddle_re[length + i] = (float)cos(PI * i / length);
            self->twiddle_im[length + i] = (float)-sin(PI * i / length);
        }
}

static void join(float *restrict even_re, float *restrict even_im, float *restrict odd_re,
                 float *restrict odd_im, const float *restrict twiddle_re,
                 const float *restrict twiddle_im, int length) {
    for (int i = 0; i < length; i++) {
        float re = odd_re[i] * twiddle_re[i] - odd_im[i] * twiddle_im[i];
        float im = odd_re[i] * twiddle_im[i] + odd_im[i] * twiddle_re[i];
        odd_re[i] = even_re[i] - re;
        odd_im[i] = even_im[i] - im;
        even_re[i] += re;
        even_im[i] += im;
    }
}

void fft_transform(fft *self, const float samples[FFT_SIZE]) {
    for (int i = 0; i < FFT_SIZE; i++) {
        self->re[i] = samples[self->reversed[i]];
        self->im[i] = 0;
    }
#pragma GCC unroll 9
    for (int length = 1; length < FFT_SIZE; length *= 2)
        for (int even = 0; even < FFT_SIZE; even += 2 * length)
            join(self->re + even, self->im + even, self->re + even + length,
                 self->im + even + length, self->twiddle_re + length, self->twiddle_im + length,
                 length);
}
