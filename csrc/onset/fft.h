/* A radix-2 fast Fourier transform of one fixed size. */
#ifndef BEATSYNC_FFT_H
#define BEATSYNC_FFT_H

#include <stdint.h>

enum { FFT_SIZE = 512 };

typedef struct {
    uint16_t reversed[FFT_SIZE];
    /* The twiddles of the pass that joins transforms of length n begin at index n. */
    float twiddle_re[FFT_SIZE], twiddle_im[FFT_SIZE];
    float re[FFT_SIZE], im[FFT_SIZE]; /* the result */
} fft;

void fft_init(fft *self);
void fft_transform(fft *self, const float samples[FFT_SIZE]);

#endif
