/* The three published followers that ours is measured against.
 * See docs/how-it-works/published-followers.md.
 *
 * `beatsync` is from Adey, Real-time Beat Tracking (2020), chapter 4. `bkeeper` is from Robertson,
 * Interactive Real-time Musical Systems (2009), chapters 3 and 5. Section and equation numbers in
 * their files refer to those theses. Both hear only kick and snare, and steer the clock themselves.
 * `davies` is from Davies, Brossier and Plumbley, Beat Tracking Towards Automatic Musical
 * Accompaniment (2005), and hears the audio itself. None can tell when it is lost. */
#ifndef BEATSYNC_PAPERS_H
#define BEATSYNC_PAPERS_H

#include <math.h>

#include "numeric.h"
#include "song.h"
#include "tracker.h"

extern const tracker_methods beatsync_tracker;
extern const tracker_methods bkeeper_tracker;
extern const tracker_methods davies_tracker;

static inline bool is_kick_or_snare(stroke played) {
    return played.drum == BS_KICK || played.drum == BS_SNARE;
}

/* Robertson's equation 3.5: a Gaussian that is 1 at its peak. */
static inline double accuracy_of(double error_s, double window_s) {
    return exp(-square(error_s / window_s) / 2);
}

/* Neither thesis bounds the tempo, and a lost follower can run away. The margin leaves room to
 * catch up with a drummer at either end of the range. */
static inline double playable_beats_per_s(double beats_per_s, bool in_eighths) {
    const double margin = 1.25;
    const bs_song song = {.in_eighths = in_eighths};
    return clamp(beats_per_s, beats_per_s_at(&song, BS_MIN_BPM) / margin,
                 beats_per_s_at(&song, BS_MAX_BPM) * margin);
}

#endif
