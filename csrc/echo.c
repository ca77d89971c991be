#include "echo.h"

#include <math.h>

#include "numeric.h"
#include "song.h"

static const float LOUDEST_ECHO_SHARE = 0.55f; /* 10 dB down */
static const float GROWTH = 1.2f; /* in a long rest, the onset detector turns the echo up */
static const float LOUD_RISE_PER_STROKE = 0.5f, LOUD_FALL_PER_STROKE = 0.02f;
static const double EXACT_WITHIN_S = 0.0015, LOOSE_WITHIN_S = 0.015, LATE_FROM_S = 0.012;
static const double SAME_NOTE_S = 0.04; /* it may reach both pickups */
static const double REST_BEATS = 1.6;
enum { EXACT_MATCHES = 3, LOOSE_MATCHES = 4 };

void echo_detector_init(echo_detector *self, const bs_song *song) {
    *self = (echo_detector){.sixteenths_per_beat = 2 * eighths_per_beat(song)};
}

static int matches(const echo_detector *self, double late_s, double sixteenth_s, double within_s) {
    int count = 0;
    for (int i = 0; i < ECHOES_KEPT && i < self->faint_strokes; i++)
        count += fabs(remainder(late_s - self->late_s[i], sixteenth_s)) < within_s;
    return count;
}

/* Ghost notes are faint too, and often late on purpose. A faint kick seldom is. */
static bool keeps_its_distance(echo_detector *self, bs_drum drum, double beat, double beats_per_s) {
    double sixteenth_s = 1 / (self->sixteenths_per_beat * beats_per_s);
    double sixteenths = beat * self->sixteenths_per_beat;
    double late_s = (sixteenths - floor(sixteenths)) * sixteenth_s;
    bool may_be_ghost_note = drum == BS_SNARE && beat < self->last_firm_beat + REST_BEATS;
    bool is_late = late_s > LATE_FROM_S && late_s < sixteenth_s - 2 * LATE_FROM_S;
    bool keeps = matches(self, late_s, sixteenth_s, EXACT_WITHIN_S) >= EXACT_MATCHES ||
                 (is_late && !may_be_ghost_note &&
                  matches(self, late_s, sixteenth_s, LOOSE_WITHIN_S) >= LOOSE_MATCHES);
    self->late_s[self->faint_strokes++ % ECHOES_KEPT] = late_s;
    return keeps;
}

bool echo_detector_hear(echo_detector *self, stroke played, timeline clock) {
    double beat = timeline_beat_at(clock, played.seconds);
    if (played.drum > BS_SNARE) { /* only a MIDI kit has others */
        self->last_firm_beat = beat;
        return false;
    }
    float *loud = &self->loud[played.drum];
    if (played.strength >= larger(LOUDEST_ECHO_SHARE * *loud, GROWTH * self->echo_strength)) {
        self->last_firm_beat = beat;
        self->echo_strength = 0;
    } else if (played.seconds < self->last_echo_s + SAME_NOTE_S) {
        return true;
    } else if (keeps_its_distance(self, played.drum, beat, clock.beats_per_s)) {
        self->echo_strength = played.strength;
        self->last_echo_s = played.seconds;
        return true;
    }
    *loud += (played.strength - *loud) *
             (played.strength > *loud ? LOUD_RISE_PER_STROKE : LOUD_FALL_PER_STROKE);
    return false;
}
