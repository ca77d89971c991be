#include "transport.h"

#include <math.h>

#include "corrections.h"
#include "follower.h"
#include "origin.h"
#include "trackers.h"
#include "transport_lines.h"

static const double FIRST_BPM = 120;
static const double RESTING_EASE_S = 0.25;
static const double LOCKED_CONFIDENCE = 0.8, LOCKED_WITHIN_BEATS = 0.12;
static const double COASTS_AFTER_BARS = 1.25, COASTS_AFTER_BEATS = 4.5; /* whichever is longer */
static const double OLDEST_INPUT_S = 2; /* a first tap may be sent along with the second */
static const float SWITCH_TAP_STRENGTH = 0.8f;

static bs_state state_of(const transport *self) {
    if (self->phase == PHASE_CUED)
        return BS_COUNTING;
    if (self->phase != PHASE_PLAYING)
        return count_in_progress(&self->count, self->now_s) > 0 || self->listener.stroke_count > 0
                   ? BS_COUNTING
                   : BS_IDLE;
    double rest_beats = (self->now_s - self->last_stroke_s) * self->aim.drummer.beats_per_s;
    if (self->holding ||
        rest_beats > fmax(COASTS_AFTER_BARS * self->song.beats_per_bar, COASTS_AFTER_BEATS))
        return BS_COASTING;
    timeline clock = clock_line(self);
    double apart_beats = fabs(timeline_beat_at(self->aim.drummer, clock.seconds) - clock.beat);
    return self->aim.confidence >= LOCKED_CONFIDENCE && apart_beats < LOCKED_WITHIN_BEATS
               ? BS_LOCKED
               : BS_UNSURE;
}

/* Starting and stopping */

/* The tracker has just begun, and the song starts on its beat `downbeat`. */
static void cue(transport *self, double downbeat) {
    self->phase = PHASE_CUED;
    self->offset_beats = -downbeat;
    self->nudged_eighths = 0;
    self->last_stroke_s = self->now_s;
    self->aim = corrected_belief(self);
    timeline drummer = self->aim.drummer;
    double downbeat_s = clock_glide_to(&self->clock, timeline_seconds_at(drummer, 0),
                                       drummer.beats_per_s * ticks_per_beat(self));
    event_list_add(
        self->events,
        (bs_event){.kind = BS_EVENT_CUE, .seconds = downbeat_s, .bpm = 60 * drummer.beats_per_s});
}

static void cue_counted(transport *self, timeline counted) {
    self->tracker->begin(self->tracker_state, &self->song, counted);
    cue(self, 0);
}

bool transport_is_listening(const transport *self) {
    return self->phase == PHASE_ARMED && self->song.start == BS_START_LISTEN;
}

bool transport_studies_audio(const transport *self) {
    return self->phase != PHASE_DISARMED && self->tracker->study;
}

static void listen_on(transport *self) {
    timeline line;
    double downbeat;
    if (!listener_step(&self->listener, &self->detection, self->clock.seconds, &line, &downbeat))
        return;
    if (self->tracker->take_over) {
        self->tracker->take_over(self->tracker_state, &self->listener);
        cue(self, downbeat);
    } else {
        cue_counted(self, (timeline){timeline_seconds_at(line, downbeat), 0, line.beats_per_s});
    }
}

static void count_tap(transport *self, double seconds, float strength) {
    if (count_in_tap(&self->count, seconds, strength))
        cue_counted(self, self->count.line);
}

static void reset(transport *self) {
    if (self->phase >= PHASE_CUED) {
        self->resting_beats_per_s = self->aim.drummer.beats_per_s;
        event_list_add(self->events,
                       (bs_event){.kind = BS_EVENT_STOP, .seconds = self->clock.seconds});
    }
    self->phase = PHASE_DISARMED;
    self->holding = false;
    transport_forget_strokes(self);
}

/* Steering */

static double resting_speed(const transport *self, double step_s) {
    bool count_has_tempo = count_in_progress(&self->count, self->now_s) >= 2;
    double wanted = count_has_tempo ? self->count.line.beats_per_s : self->resting_beats_per_s;
    double speed = clock_line(self).beats_per_s;
    return speed + (wanted - speed) * step_s / RESTING_EASE_S;
}

static double playing_speed(transport *self, double step_s) {
    if (!self->holding) {
        self->aim = corrected_belief(self);
        if (self->tracker->steer)
            return self->tracker->steer(self->tracker_state, uncorrected_clock_line(self));
    }
    return follower_speed(clock_line(self), self->aim, self->song.responsiveness, step_s);
}

static void report_tick(transport *self, int64_t tick, double tick_s) {
    if (self->phase == PHASE_CUED && tick == 0)
        self->phase = PHASE_PLAYING;
    bs_event event = {
        .kind = BS_EVENT_TICK, .seconds = tick_s, .state = state_of(self), .tick = -1};
    event.bpm = event.aim_bpm = 60 * clock_line(self).beats_per_s;
    if (self->phase == PHASE_PLAYING) {
        event.tick = tick;
        event.aim_beat = timeline_beat_at(self->aim.drummer, tick_s);
        event.aim_bpm = 60 * self->aim.drummer.beats_per_s;
    }
    event_list_add(self->events, event);
}

void transport_init(transport *self, const bs_song *song, double lookahead_s, void *tracker_state,
                    event_list *events) {
    *self = (transport){.lookahead_s = lookahead_s,
                        .events = events,
                        .tracker_state = tracker_state,
                        .resting_beats_per_s = FIRST_BPM / 60};
    transport_set_song(self, song);
    clock_init(&self->clock, lookahead_s, self->resting_beats_per_s * ticks_per_beat(self));
}

bool transport_set_song(transport *self, const bs_song *song) {
    if (self->phase >= PHASE_CUED)
        return false;
    self->song = *song;
    self->tracker = tracker_of_kind(song->tracker);
    if (song->expected_bpm > 0)
        self->resting_beats_per_s = expected_beats_per_s(song);
    transport_forget_strokes(self);
    return true;
}

void transport_stroke(transport *self, stroke played) {
    event_list_add(self->events, (bs_event){.kind = BS_EVENT_STROKE,
                                            .seconds = played.seconds,
                                            .drum = played.drum,
                                            .strength = played.strength});
    self->quiet_since_s = self->now_s;
    if (played.seconds < self->now_s - OLDEST_INPUT_S)
        return;
    if (transport_is_listening(self) || transport_studies_audio(self))
        detection_function_add_stroke(&self->detection, played);
    if (transport_is_listening(self)) {
        listener_hear(&self->listener, played);
    } else if (self->phase == PHASE_ARMED) {
        count_tap(self, played.seconds, played.strength);
    } else if (self->phase >= PHASE_CUED) {
        self->last_stroke_s = played.seconds;
        self->tracker->hear(self->tracker_state, played, uncorrected_clock_line(self));
    }
}

void transport_detection(transport *self, detection_block block) {
    detection_function_add_block(&self->detection, block);
}

void transport_command(transport *self, bs_command command, double seconds) {
    seconds = fmax(seconds, self->now_s - OLDEST_INPUT_S);
    if (command == BS_RESET) {
        reset(self);
    } else if (self->phase == PHASE_PLAYING) {
        correct_by_foot(self, command, seconds);
    } else if (self->phase != PHASE_CUED && (command == BS_ARM || command == BS_TAP)) {
        self->phase = PHASE_ARMED;
        self->quiet_since_s = self->now_s;
        if (command == BS_TAP)
            count_tap(self, seconds, SWITCH_TAP_STRENGTH);
    }
}

void transport_step(transport *self, double now_s) {
    double step_s = now_s - self->now_s;
    self->now_s = now_s;
    if (transport_is_listening(self))
        listen_on(self);
    else if (self->phase >= PHASE_CUED && self->tracker->study)
        self->tracker->study(self->tracker_state, &self->detection, now_s);
    if (self->phase != PHASE_CUED) {
        double beats_per_s = self->phase == PHASE_PLAYING ? playing_speed(self, step_s)
                                                          : resting_speed(self, step_s);
        clock_set_speed(&self->clock, beats_per_s * ticks_per_beat(self));
    }
    int64_t tick;
    double tick_s;
    if (clock_advance(&self->clock, now_s + self->lookahead_s, &tick, &tick_s))
        report_tick(self, tick, tick_s);
}

bs_status transport_status(const transport *self, double now_s) {
    bool playing = self->phase == PHASE_PLAYING, cued = self->phase == PHASE_CUED;
    timeline clock = clock_line(self);
    return (bs_status){
        .state = state_of(self),
        .armed = self->phase == PHASE_ARMED || cued,
        .playing = playing,
        .holding = self->holding,
        .seconds = now_s,
        .bpm = 60 * (playing || cued ? self->aim.drummer : clock).beats_per_s,
        .beat = playing ? fmax(0, timeline_beat_at(clock, now_s)) : 0,
        .confidence = playing ? self->aim.confidence : 0,
        .taps_counted = playing ? 0
                        : cued  ? self->count.taps_counted
                                : count_in_progress(&self->count, now_s),
        .taps_needed = self->count.taps_needed,
        .nudged_eighths = playing ? self->nudged_eighths : 0,
    };
}
