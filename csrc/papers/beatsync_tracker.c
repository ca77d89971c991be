/* BeatSync's Transport (4.2.6): onsets go to the line fit, and the controller is sampled at a fixed
 * interval. The core knows its own clock exactly, so no Machine Beat Detector is needed. */
#include "interception.h"
#include "line_fit.h"

typedef struct {
    line_fit fit;
    int beats_per_bar;
    double next_change_s;
    double clock_beats_per_s;
} transport;

static void begin(void *state, const bs_song *song, timeline counted) {
    transport *self = state;
    line_fit_begin(&self->fit, best_beatsync_settings(), song, counted);
    self->beats_per_bar = song->beats_per_bar;
    self->next_change_s = timeline_seconds_at(counted, 0);
    self->clock_beats_per_s = counted.beats_per_s;
}

static void hear(void *state, stroke played, timeline clock) {
    (void)clock;
    transport *self = state;
    if (is_kick_or_snare(played))
        line_fit_hear(&self->fit, played);
}

static belief believe(const void *state, double seconds) {
    (void)seconds;
    const transport *self = state;
    return (belief){.drummer = self->fit.line, .confidence = 1};
}

static double steer(void *state, timeline clock) {
    transport *self = state;
    if (clock.seconds >= self->next_change_s) {
        const beatsync_settings *settings = self->fit.settings;
        self->clock_beats_per_s = playable_beats_per_s(
            interception_tempo(settings, self->beats_per_bar, self->fit.line, clock),
            self->fit.in_eighths);
        self->next_change_s = clock.seconds + settings->change_interval_s;
    }
    return self->clock_beats_per_s;
}

const tracker_methods beatsync_tracker = {
    .state_bytes = sizeof(transport),
    .begin = begin,
    .hear = hear,
    .believe = believe,
    .steer = steer,
};
