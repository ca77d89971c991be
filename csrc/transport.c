#include "transport.h"

#include <math.h>

#include "corrections.h"
#include "origin.h"
#include "start/starting.h"
#include "trackers.h"
#include "transport_lines.h"

static const double FIRST_BPM = 120;
static const double RESTING_EASE_S = 0.25;
static const double LOCKED_CONFIDENCE = 0.8, LOCKED_WITHIN_BEATS = 0.12;
static const double COASTS_AFTER_BARS = 1.25, COASTS_AFTER_BEATS = 4.5; /* whichever is longer */
static const double OLDEST_INPUT_S = 2; /* a first tap may be sent along with the second */

static bool is_long_rest(const transport *self, double until_s) {
    double rest_beats = (until_s - self->last_stroke_s) * self->aim.drummer.beats_per_s;
    return rest_beats > fmax(COASTS_AFTER_BARS * self->song.beats_per_bar, COASTS_AFTER_BEATS);
}

static bs_state state_of(const transport *self) {
    if (self->phase == PHASE_CUED)
        return BS_COUNTING;
    if (self->phase != PHASE_PLAYING) {
        bool has_heard = self->song.start == BS_START_LISTEN && self->listener.stroke_count > 0;
        return has_heard || count_in_progress(&self->count, self->now_s) > 0 ? BS_COUNTING
                                                                             : BS_IDLE;
    }
    if (self->holding || self->route.hold == HOLD_WAITING || is_long_rest(self, self->now_s))
        return BS_COASTING;
    timeline clock = clock_line(self);
    double apart_beats = fabs(timeline_beat_at(self->aim.drummer, clock.seconds) - clock.beat);
    return self->aim.confidence >= LOCKED_CONFIDENCE && apart_beats < LOCKED_WITHIN_BEATS
               ? BS_LOCKED
               : BS_UNSURE;
}

bool transport_is_listening(const transport *self) {
    return self->phase == PHASE_ARMED &&
           (self->song.start == BS_START_LISTEN || late_start_is_listening(&self->late));
}

bool transport_studies_audio(const transport *self) {
    return self->phase != PHASE_DISARMED && self->tracker->study;
}

void transport_stop(transport *self, double end_s) {
    if (self->phase >= PHASE_CUED) {
        self->resting_beats_per_s = self->aim.drummer.beats_per_s;
        event_list_add(
            self->events,
            (bs_event){.kind = BS_EVENT_STOP, .seconds = self->clock.seconds, .end_s = end_s});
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
    if (self->holding) {
        follower_commit(&self->follower, self->aim.drummer.beats_per_s);
    } else {
        self->aim = corrected_belief(self);
        if (self->tracker->steer)
            return self->tracker->steer(self->tracker_state, uncorrected_clock_line(self));
    }
    pace_step(self);
    return follower_speed(&self->follower, clock_line(self), self->aim, step_s);
}

static void report_tick(transport *self, int64_t tick, double tick_s) {
    if (self->phase == PHASE_CUED && tick == self->first_tick)
        self->phase = PHASE_PLAYING;
    if (self->route.hold == HOLD_RESUMING && tick == self->first_tick)
        self->route.hold = HOLD_NONE;
    bs_event event = {
        .kind = BS_EVENT_TICK, .seconds = tick_s, .state = state_of(self), .tick = -1};
    event.bpm = event.aim_bpm = 60 * clock_line(self).beats_per_s;
    bool is_rolling = self->phase == PHASE_PLAYING && self->route.hold == HOLD_NONE;
    if (is_rolling) {
        event.tick = tick;
        event.aim_beat = timeline_beat_at(self->aim.drummer, tick_s);
        event.aim_bpm = 60 * self->aim.drummer.beats_per_s;
    }
    event_list_add(self->events, event);
    if (is_rolling)
        route_pass_tick(self, tick, tick_s);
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

static void follow_stroke(transport *self, stroke played) {
    bool daw_is_silent = self->route.hold == HOLD_WAITING;
    if ((!daw_is_silent && echo_detector_hear(&self->echoes, played, clock_line(self))) ||
        !route_admits(self, played))
        return;
    if (has_form(&self->song) && is_long_rest(self, played.seconds))
        follower_hurry(&self->follower);
    self->last_stroke_s = played.seconds;
    played.seconds = time_warp_at(&self->pace.warp, played.seconds);
    if (self->tracker->place)
        self->tracker->place(self->tracker_state, self->offset_beats);
    self->tracker->hear(self->tracker_state, played, uncorrected_clock_line(self));
}

void transport_stroke(transport *self, stroke played) {
    event_list_add(self->events, (bs_event){.kind = BS_EVENT_STROKE,
                                            .seconds = played.seconds,
                                            .drum = played.drum,
                                            .strength = played.strength});
    self->quiet_since_s = self->now_s;
    if (played.seconds < self->now_s - OLDEST_INPUT_S)
        return;
    bool was_armed = self->phase == PHASE_ARMED;
    if (was_armed)
        starting_hear(self, played);
    if (transport_is_listening(self) || transport_studies_audio(self))
        detection_function_add_stroke(&self->detection, played);
    /* The stroke that cued the song is its first, unless it was the count's last tap. */
    if (self->phase >= PHASE_CUED &&
        (!was_armed || timeline_beat_at(self->aim.drummer, played.seconds) > -ENTRY_WITHIN_BEATS))
        follow_stroke(self, played);
}

void transport_detection(transport *self, detection_block block) {
    detection_function_add_block(&self->detection, block);
}

void transport_command(transport *self, bs_command command, double seconds) {
    seconds = fmax(seconds, self->now_s - OLDEST_INPUT_S);
    if (command == BS_RESET) {
        transport_stop(self, 0);
    } else if (self->phase == PHASE_PLAYING) {
        correct_by_foot(self, command, seconds);
    } else if (self->phase == PHASE_ARMED && command == BS_SEGUE) {
        starting_segue(self, seconds);
    } else if (self->phase != PHASE_CUED && (command == BS_ARM || command == BS_TAP)) {
        self->phase = PHASE_ARMED;
        self->has_ended = false;
        self->quiet_since_s = self->now_s;
        if (command == BS_TAP)
            starting_tap(self, seconds);
    }
}

void transport_step(transport *self, double now_s) {
    double step_s = now_s - self->now_s;
    self->now_s = now_s;
    if (self->phase == PHASE_ARMED)
        starting_step(self);
    else if (self->phase >= PHASE_CUED && self->tracker->study)
        self->tracker->study(self->tracker_state, &self->detection, now_s);
    bool is_in_hold = self->phase == PHASE_PLAYING && self->route.hold != HOLD_NONE;
    if (self->phase != PHASE_CUED && !is_in_hold) {
        double beats_per_s = self->phase == PHASE_PLAYING ? playing_speed(self, step_s)
                                                          : resting_speed(self, step_s);
        clock_set_speed(&self->clock, beats_per_s * ticks_per_beat(self));
    }
    int64_t tick;
    double tick_s;
    if (clock_advance(&self->clock, now_s + self->lookahead_s, &tick, &tick_s))
        report_tick(self, tick, tick_s);
}

static double played_beat(const transport *self, double now_s) {
    if (self->route.hold == HOLD_WAITING)
        return (double)(self->route.resume_tick - 1) / ticks_per_beat(self);
    return fmax((double)self->first_tick / ticks_per_beat(self),
                timeline_beat_at(clock_line(self), now_s));
}

bs_status transport_status(const transport *self, double now_s) {
    bool playing = self->phase == PHASE_PLAYING, cued = self->phase == PHASE_CUED;
    timeline clock = clock_line(self);
    double beat = playing ? played_beat(self, now_s) : 0;
    return (bs_status){
        .state = state_of(self),
        .armed = self->phase == PHASE_ARMED || cued,
        .playing = playing,
        .holding = self->holding,
        .seconds = now_s,
        .bpm = 60 * (playing || cued ? self->aim.drummer : clock).beats_per_s,
        .beat = beat,
        .confidence = playing ? self->aim.confidence : 0,
        .taps_counted = playing ? 0
                        : cued  ? self->count.taps_counted
                                : count_in_progress(&self->count, now_s),
        .taps_needed = self->count.taps_needed,
        .nudged_eighths = playing ? self->nudged_eighths : 0,
        .waiting = playing && self->route.hold == HOLD_WAITING,
        .has_ended = self->has_ended,
        .tick = playing ? tick_in_play(self, beat + 1e-9) : 0,
        .move_tick = playing ? self->route.move_to : NO_TICK,
        .bars_ahead = playing ? self->aim.bars_ahead : 0,
    };
}
