/* Onsets that do not raise the level: the peaks of the spectral flux.
 *
 * A peak counts if it stands well above the flux's recent mean, both outright and against the
 * recent peaks. It is known two hops later, which is after any stroke that the level showed. */
#ifndef BEATSYNC_FLUX_PEAKS_H
#define BEATSYNC_FLUX_PEAKS_H

#include "stroke.h"

enum { PEAK_HOPS = 7 };

/* It starts as all zeros. */
typedef struct {
    float flux[PEAK_HOPS]; /* newest first */
    int hops_heard;
    float mean;
    float tall; /* a recent peak's height above the mean */
} flux_peaks;

/* Takes the flux of an onset at `seconds`, if there was one. True if it has written an earlier
 * onset. Which instrument played it is not known, so it is a cymbal: a voice that keeps time. */
bool flux_peaks_push(flux_peaks *self, float flux, double seconds, double hop_s, stroke *found);

#endif
