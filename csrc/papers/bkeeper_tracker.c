/* B-Keeper (3.3): each onset goes to the synchronisation process and then to the tempo process, and
 * between them they set the speed of a click track. The clock is that click track, except after a
 * nudge or a hold, when it runs fast or slow until it is back on it (3.3.7). */
#include "papers.h"
#include "sync_process.h"
#include "tempo_process.h"

static const double REJOIN_BEATS = 0.5, WIDEST_REJOIN_SHARE = 0.15;

typedef struct {
    tempo_process tempo;
    sync_process sync;
    timeline click;
    double stretch_s;          /* added to every tatum */
    double stretch_until_beat; /* until the click gets here */
} bkeeper;

/* Equation 3.12. */
static double beats_per_s(const bkeeper *self, double stretch_s) {
    double tatum_s = self->tempo.tatum_s + stretch_s;
    return playable_on(self->sync.grid, 1 / (tatum_s * self->sync.grid.per_beat));
}

/* The click as it will be once the stretch is over. */
static timeline settled_click(const bkeeper *self) {
    double beat = fmax(self->stretch_until_beat, self->click.beat);
    return (timeline){timeline_seconds_at(self->click, beat), beat, beats_per_s(self, 0)};
}

static void run_click_until(bkeeper *self, double seconds) {
    if (seconds <= self->click.seconds)
        return;
    if (self->stretch_s != 0 &&
        timeline_beat_at(self->click, seconds) >= self->stretch_until_beat) {
        self->click = settled_click(self);
        self->stretch_s = 0;
    }
    self->click.beat = timeline_beat_at(self->click, seconds);
    self->click.seconds = seconds;
    sync_process_pass(&self->sync, self->click.beat * self->sync.grid.per_beat);
}

static void begin(void *state, const bs_song *song, timeline counted) {
    bkeeper *self = state;
    *self = (bkeeper){.click = {timeline_seconds_at(counted, 0), 0, counted.beats_per_s}};
    tempo_process_begin(&self->tempo, best_bkeeper_settings(), tatum_grid_of(song), counted);
    sync_process_begin(&self->sync, best_bkeeper_settings(), tatum_grid_of(song));
}

static void hear(void *state, stroke played, timeline clock) {
    bkeeper *self = state;
    if (!is_kick_or_snare(played))
        return;
    run_click_until(self, clock.seconds);
    double per_beat = self->sync.grid.per_beat;
    double position = timeline_beat_at(self->click, played.seconds) * per_beat;
    sync_decision decision =
        sync_process_hear(&self->sync, played.drum, position, self->tempo.tatum_s);
    if (decision.synchronise) {
        /* The error was measured against the click, so this replaces what was left to correct. */
        int tatums = self->sync.settings->sync_tatums;
        self->stretch_s = decision.delay_s / tatums;
        self->stretch_until_beat = self->click.beat + tatums / per_beat;
    }
    if (!decision.sixteenth)
        tempo_process_hear(&self->tempo, played.seconds, decision.strong);
    self->click.beats_per_s = beats_per_s(self, self->stretch_s);
}

static belief believe(const void *state, double seconds) {
    (void)seconds;
    return (belief){.drummer = settled_click(state), .confidence = 1};
}

static double steer(void *state, timeline clock) {
    bkeeper *self = state;
    run_click_until(self, clock.seconds);
    double behind_beats = timeline_beat_at(self->click, clock.seconds) - clock.beat;
    double share = clamp(behind_beats / REJOIN_BEATS, -WIDEST_REJOIN_SHARE, WIDEST_REJOIN_SHARE);
    return playable_on(self->sync.grid, self->click.beats_per_s * (1 + share));
}

const tracker_methods bkeeper_tracker = {
    .state_bytes = sizeof(bkeeper),
    .begin = begin,
    .hear = hear,
    .believe = believe,
    .steer = steer,
};
