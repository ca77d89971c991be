/* Where the beats fall, given their period (Davies, Brossier and Plumbley, 2.1 and 2.2).
 *
 * A train of impulses a period apart is slid along the detection function. Each beat counts half as
 * much as the one after it (equation 3). In a context, the train's place is also weighted by a
 * Gaussian around the predicted beat (equation 5), so that it cannot move to the off-beat. */
#ifndef BEATSYNC_BEAT_ALIGNMENT_H
#define BEATSYNC_BEAT_ALIGNMENT_H

#include "listen/detection_function.h"

/* Both give the time of a beat near the window's end. */
double align_beats(const detection_window *window, double period_s);
double align_beats_in_context(const detection_window *window, double period_s, double predicted_s);

#endif
