/* One stroke on a drum, from audio or from MIDI. */
#ifndef BEATSYNC_STROKE_H
#define BEATSYNC_STROKE_H

#include "beatsync.h"

typedef struct {
    double seconds;
    bs_drum drum;
    float strength; /* 0 to 1, like MIDI velocity: the square root of relative amplitude */
} stroke;

#endif
