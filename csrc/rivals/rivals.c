/* Follows the strokes that fall near an eighth note with a second-order loop. */
#include <math.h>

#include "tracker.h"

static void begin(void *state, const bs_song *song, timeline counted) {
    (void)song;
    *(timeline *)state = counted;
}

static void hear(void *state, stroke played, timeline clock) {
    (void)clock;
    timeline *line = state;
    double beat = timeline_beat_at(*line, played.seconds), error = round(2 * beat) / 2 - beat;
    if (fabs(error) < 0.12)
        *line = (timeline){played.seconds, beat + 0.45 * error,
                           fmin(4.4, fmax(0.6, line->beats_per_s * (1 + 0.1 * error)))};
}

static belief believe(const void *state, double seconds) {
    (void)seconds;
    return (belief){*(const timeline *)state, 1};
}

const tracker_methods rivals_tracker = {sizeof(timeline), begin, hear, believe, NULL, NULL};
