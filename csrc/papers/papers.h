/* The two published followers that ours is measured against.
 * See docs/how-it-works/published-followers.md.
 *
 * `beatsync` is from Adey, Real-time Beat Tracking (2020), chapter 4. `bkeeper` is from Robertson,
 * Interactive Real-time Musical Systems (2009), chapters 3 and 5. Section and equation numbers in
 * this folder refer to those theses. Both hear only kick and snare, both steer the clock
 * themselves, and neither can tell when it is lost. */
#ifndef BEATSYNC_PAPERS_H
#define BEATSYNC_PAPERS_H

#include <math.h>

#include "numeric.h"
#include "tracker.h"

extern const tracker_methods beatsync_tracker;
extern const tracker_methods bkeeper_tracker;

static inline bool is_kick_or_snare(stroke played) {
    return played.drum == BS_KICK || played.drum == BS_SNARE;
}

/* Robertson's equation 3.5: a Gaussian that is 1 at its peak. */
static inline double accuracy_of(double error_s, double window_s) {
    return exp(-square(error_s / window_s) / 2);
}

/* Neither thesis bounds the tempo, and a lost follower can run away. The margin leaves room to
 * catch up with a drummer at either end of the range. */
static inline double playable_beats_per_s(double beats_per_s) {
    const double margin = 1.25;
    return clamp(beats_per_s, BS_MIN_BPM / 60.0 / margin, BS_MAX_BPM / 60.0 * margin);
}

#endif
