/* B-Keeper (3.3): each onset goes to the synchronisation process and then to the tempo process. It
 * keeps no line of its own: it measures onsets against the clock, which is its click track. */
#include "papers.h"
#include "sync_process.h"
#include "tempo_process.h"

typedef struct {
    tempo_process tempo;
    sync_process sync;
    double stretch_s;          /* added to every tatum */
    double stretch_until_beat; /* until the clock gets here */
    timeline settled;          /* where the clock will be once that is over */
} bkeeper;

static void begin(void *state, const bs_song *song, timeline counted) {
    bkeeper *self = state;
    *self = (bkeeper){.settled = counted};
    tempo_process_begin(&self->tempo, best_bkeeper_settings(), tatum_grid_of(song), counted);
    sync_process_begin(&self->sync, best_bkeeper_settings(), tatum_grid_of(song));
}

static void hear(void *state, stroke played, timeline clock) {
    bkeeper *self = state;
    if (!is_kick_or_snare(played))
        return;
    double per_beat = self->sync.grid.per_beat;
    double position = timeline_beat_at(clock, played.seconds) * per_beat;
    sync_verdict verdict =
        sync_process_hear(&self->sync, played.drum, position, self->tempo.tatum_s);
    if (verdict.synchronise) {
        /* The error was measured against the clock, so this replaces what was left to correct. */
        int tatums = self->sync.settings->sync_tatums;
        self->stretch_s = verdict.delay_s / tatums;
        self->stretch_until_beat = fmax(clock.beat, 0) + tatums / per_beat;
    }
    if (!verdict.sixteenth)
        tempo_process_hear(&self->tempo, played.seconds, verdict.strong);
}

static belief believe(const void *state, double seconds) {
    (void)seconds;
    const bkeeper *self = state;
    return (belief){.drummer = self->settled, .confidence = 1};
}

/* Equation 3.12. */
static double steer(void *state, timeline clock) {
    bkeeper *self = state;
    double per_beat = self->sync.grid.per_beat, tatum_s = self->tempo.tatum_s;
    sync_process_pass(&self->sync, clock.beat * per_beat);
    if (clock.beat >= self->stretch_until_beat)
        self->stretch_s = 0;
    double owed_s = self->stretch_s * (self->stretch_until_beat - clock.beat) * per_beat;
    self->settled = (timeline){clock.seconds + owed_s, clock.beat, 1 / (tatum_s * per_beat)};
    return playable_beats_per_s(1 / ((tatum_s + self->stretch_s) * per_beat));
}

const tracker_methods bkeeper_tracker = {
    .state_bytes = sizeof(bkeeper),
    .begin = begin,
    .hear = hear,
    .believe = believe,
    .steer = steer,
};
