#include "starting.h"

#include "form/known_song.h"
#include "learnt/rehearsed.h"
#include "transport_lines.h"

static const float SWITCH_TAP_STRENGTH = 0.8f;

/* The tracker has just begun. The clock starts on its beat `downbeat`, the song's `first_beat`. */
static void cue(transport *self, double downbeat, double first_beat) {
    self->phase = PHASE_CUED;
    self->offset_beats = first_beat - downbeat;
    self->first_tick = llround(first_beat * ticks_per_beat(self));
    self->nudged_eighths = 0;
    self->last_stroke_s = self->now_s;
    pace_begin(self);
    route_begin(self);
    echo_detector_init(&self->echoes, &self->song);
    self->aim = corrected_belief(self);
    timeline drummer = self->aim.drummer;
    follower_init(&self->follower,
                  has_form(&self->song) ? &KNOWN_SONG_MODEL.follower : &FOLLOWER_MODEL,
                  self->song.responsiveness, drummer.beats_per_s);
    double downbeat_s =
        clock_glide_to(&self->clock, self->first_tick, timeline_seconds_at(drummer, first_beat),
                       drummer.beats_per_s * ticks_per_beat(self));
    event_list_add(self->events, (bs_event){.kind = BS_EVENT_CUE,
                                            .seconds = downbeat_s,
                                            .tick = self->first_tick,
                                            .bpm = 60 * drummer.beats_per_s});
}

static void cue_counted(transport *self, timeline counted, double first_beat) {
    self->tracker->begin(self->tracker_state, &self->song, counted);
    cue(self, 0, first_beat);
}

static void cue_found(transport *self, timeline line, double downbeat, double first_beat) {
    if (self->tracker->take_over) {
        self->tracker->take_over(self->tracker_state, &self->listener);
        cue(self, downbeat, first_beat);
    } else {
        timeline counted = {timeline_seconds_at(line, downbeat), 0, line.beats_per_s};
        cue_counted(self, counted, first_beat);
    }
}

static void hear_uncounted(transport *self, stroke played) {
    double counted_bpm = 0;
    if (played.drum == BS_KICK && count_in_awaits_kick(&self->count, played.seconds))
        counted_bpm = self->count.awaited.line.beats_per_s / beats_per_s_at(&self->song, 1);
    late_start_hear(&self->late, &self->listener, played, counted_bpm);
}

void starting_hear(transport *self, stroke played) {
    if (self->song.start == BS_START_LISTEN) {
        if (played.drum == BS_KICK)
            self->first_kick_s = fmin(self->first_kick_s, played.seconds);
        listener_hear(&self->listener, played);
        return;
    }
    hear_uncounted(self, played);
    if (count_in_hear(&self->count, (tap){played.seconds, (int)played.drum, played.strength}))
        cue_counted(self, self->count.line, 0);
}

void starting_tap(transport *self, double seconds) {
    if (count_in_hear(&self->count, (tap){seconds, FOOTSWITCH, SWITCH_TAP_STRENGTH}))
        cue_counted(self, self->count.line, 0);
}

void starting_segue(transport *self, double downbeat_s) {
    clock_set_speed_from_tick(&self->clock, downbeat_s,
                              self->resting_beats_per_s * ticks_per_beat(self));
    cue_counted(self, (timeline){downbeat_s, 0, self->resting_beats_per_s}, 0);
}

/* The bar line at which the drums came in at the rehearsals; 0 if there were none. */
static double drums_entry_beat(const transport *self) {
    int slot = rehearsed_next_stroke(&self->song.rehearsals, 0);
    int64_t line = chart_nearest_bar_line(&self->song, (double)tick_of_slot(&self->song, slot));
    return (double)line / ticks_per_beat(self);
}

/* The song's beat for the listener's `downbeat`. Any bar may be the first, unless it has a form. */
static double beat_joined(const transport *self, timeline line, double downbeat) {
    if (self->song.start == BS_START_COUNT_IN)
        return drums_entry_beat(self) + downbeat -
               late_start_first_downbeat(&self->late, &self->listener);
    if (!has_form(&self->song) || isinf(self->first_kick_s))
        return 0;
    double beat = drums_entry_beat(self) + downbeat - timeline_beat_at(line, self->first_kick_s);
    return (double)chart_nearest_bar_line(&self->song, fmax(beat, 0) * ticks_per_beat(self)) /
           ticks_per_beat(self);
}

static void listen_on(transport *self) {
    listener *ear = &self->listener;
    bool from_any_bar = self->song.start == BS_START_LISTEN;
    timeline line;
    double downbeat;
    if (listener_look(ear, &self->detection, self->clock.seconds) &&
        (from_any_bar ? ear->verdict.is_settled : late_start_accepts(&self->late, ear)))
        listener_accept(ear);
    self->count.band_has_played |= ear->verdict.has_beat;
    if (listener_nears_downbeat(ear, self->clock.seconds, &line, &downbeat))
        cue_found(self, line, downbeat, beat_joined(self, line, downbeat));
}

void starting_step(transport *self) {
    if (count_in_step(&self->count, self->now_s))
        cue_counted(self, self->count.line, 0);
    else if (transport_is_listening(self))
        listen_on(self);
}
