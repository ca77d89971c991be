/* Finds kick and snare strokes in audio. */
#ifndef BEATSYNC_ONSET_H
#define BEATSYNC_ONSET_H

#include "stroke.h"

enum { ONSET_MAX_STEP_FRAMES = 128, ONSET_MAX_STROKES_PER_STEP = 2 };

typedef struct onset_detector onset_detector;

/* `step_frames` is 32, 64 or 128: between 1 and 2 ms. NULL if memory is short. */
onset_detector *onset_create(int rate_hz, int channels, int step_frames);
void onset_destroy(onset_detector *detector);

/* See bs_set_sounds. */
void onset_set_sounds(onset_detector *detector, const bs_sounds *sounds);

/* Takes one step of interleaved samples, finite and within +-16, that begins at `first_frame`, and
 * returns how many strokes it wrote. A jump in `first_frame` means that audio was lost there.
 * Real-time safe. */
int onset_process(onset_detector *detector, const float *samples, int64_t first_frame,
                  stroke found[ONSET_MAX_STROKES_PER_STEP]);

/* Whether strokes have shown all the sound to be on one input, or the same on both. */
bool onset_hears_one_input(const onset_detector *detector);

/* Whether a sound that began at `seconds`, a moment ago, is a stroke that was reported on the one
 * input, or so soon after one that it would add more clutter than timing. */
bool onset_follows_a_stroke(const onset_detector *detector, double seconds);

#endif
