/* A published follower on a plain clock with long steps, which is ten times as fast as the core.
 * Its settings are writable: this file is linked in place of csrc/papers/settings.c, whose own
 * getters are renamed so that the search can start from them. */
#define best_beatsync_settings shipped_beatsync_settings
#define best_bkeeper_settings shipped_bkeeper_settings
#include "papers/settings.c"
#undef best_beatsync_settings
#undef best_bkeeper_settings

#include <math.h>
#include <stdlib.h>

#include "start/count_in.h"
#include "trackers.h"

enum { STROKE_COLUMNS = 3 };
static const double STEP_S = 0.02, LOOKAHEAD_S = 0.02;

beatsync_settings trial_beatsync_settings;
bkeeper_settings trial_bkeeper_settings;

const beatsync_settings *best_beatsync_settings(void) {
    return &trial_beatsync_settings;
}

const bkeeper_settings *best_bkeeper_settings(void) {
    return &trial_bkeeper_settings;
}

/* `rows` holds each stroke's seconds, drum and strength. Returns the number of beats stored. */
size_t follow_strokes(int kind, int beats_per_bar, const double *rows, size_t count, double until_s,
                      double *beats_s, size_t room) {
    const double *end = rows + count * STROKE_COLUMNS;
    bs_song song = {.beats_per_bar = beats_per_bar};
    count_in taps;
    count_in_init(&taps, &song);
    for (bool counted = false; !counted; rows += STROKE_COLUMNS) {
        if (rows == end)
            return 0;
        counted = count_in_hear(&taps, (tap){rows[0], (int)rows[1], (float)rows[2]});
    }

    const tracker_methods *tracker = tracker_of_kind((bs_tracker_kind)kind);
    void *state = malloc(tracker->state_bytes);
    tracker->begin(state, &song, taps.line);
    timeline clock = {timeline_seconds_at(taps.line, 0), 0, taps.line.beats_per_s};
    size_t found = 0;
    while (clock.seconds < until_s && found < room) {
        for (; rows < end && rows[0] + LOOKAHEAD_S <= clock.seconds; rows += STROKE_COLUMNS)
            tracker->hear(state, (stroke){rows[0], (bs_drum)rows[1], (float)rows[2]}, clock);
        clock.beats_per_s = tracker->steer(state, clock);
        double next_s = fmin(clock.seconds + STEP_S, rows < end ? rows[0] + LOOKAHEAD_S : INFINITY);
        clock = (timeline){next_s, timeline_beat_at(clock, next_s), clock.beats_per_s};
        if (clock.beat >= (double)found) {
            beats_s[found] = timeline_seconds_at(clock, (double)found);
            found++;
        }
    }
    free(state);
    return found;
}
