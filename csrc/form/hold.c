#include "hold.h"

#include "learnt/rehearsed.h"
#include "move.h"
#include "transport_lines.h"

/* A soft stroke does not end a hold, and nor does one in a roll. */
static const float SOFTEST_SNARE = 0.55f, SOFTEST_KICK = 0.8f;
static const double TOGETHER_S = 0.03, ROLL_GAP_S = 0.13;
static const double EARLIEST_BEATS = 0.15;
static const double EARLIEST_AFTER_REST_BEATS = 0.38; /* but a chord pushed by an eighth is held */
static const double QUICKEST_REST = 0.9;              /* of its length at the band's tempo */

/* A band that does not hold may play the next beat just before the clock gets there. */
static bool band_is_back(const transport *self, int64_t resume_tick) {
    timeline drummer = self->aim.drummer;
    double early_beats = (double)resume_tick / ticks_per_beat(self) -
                         timeline_beat_at(drummer, self->route.last_loud_s);
    bool after_rest = self->route.gap_before_loud_s * drummer.beats_per_s > 1;
    return early_beats < (after_rest ? EARLIEST_AFTER_REST_BEATS : EARLIEST_BEATS);
}

void hold_begin(transport *self, int64_t resume_tick, double seconds) {
    self->route.hold = HOLD_WAITING;
    self->route.resume_tick = resume_tick;
    self->route.paused_s = seconds;
    event_list_add(self->events,
                   (bs_event){.kind = BS_EVENT_PAUSE, .seconds = seconds, .tick = resume_tick});
    if (band_is_back(self, resume_tick))
        hold_resume(self, self->route.last_loud_s);
}

void hold_resume(transport *self, double seconds) {
    route *way = &self->route;
    if (way->move_from == way->resume_tick) {
        way->resume_tick = way->move_to;
        move_make(self);
    }
    if (way->resume_tick == chart_end(&self->song.chart)) {
        route_end_song(self, seconds);
        return;
    }
    double beat = (double)way->resume_tick / ticks_per_beat(self);
    self->aim.drummer = (timeline){seconds, beat, self->aim.drummer.beats_per_s};
    self->first_tick = way->resume_tick;
    if (self->tracker->resume) {
        route_align_tracker(self, way->resume_tick);
        self->tracker->resume(self->tracker_state, time_warp_at(&self->pace.warp, seconds),
                              beat - self->offset_beats);
    } else {
        timeline counted = {seconds, 0, self->aim.drummer.beats_per_s};
        self->tracker->begin(self->tracker_state, &self->song, counted);
        self->offset_beats = beat;
    }
    pace_reach(self, way->resume_tick, seconds);
    double beats_per_s = self->aim.drummer.beats_per_s;
    follower_commit(&self->follower, beats_per_s);
    follower_hurry(&self->follower);
    way->hold = HOLD_RESUMING;
    double due_s =
        clock_glide_to(&self->clock, way->resume_tick, seconds, beats_per_s * ticks_per_beat(self));
    event_list_add(self->events, (bs_event){.kind = BS_EVENT_RESUME,
                                            .seconds = due_s,
                                            .tick = way->resume_tick,
                                            .bpm = 60 * beats_per_s});
}

/* If the drums rested after this hold in rehearsal, and there has been time for that, the band has
 * played those bars already. */
static void pass_rehearsed_rest(transport *self, double seconds) {
    route *way = &self->route;
    const bs_song *song = &self->song;
    int slot = rehearsed_next_stroke(&song->rehearsals, slot_of_tick(song, way->resume_tick));
    int64_t line = chart_bar_line(song, tick_of_slot(song, slot));
    double rest_s =
        (double)(line - way->resume_tick) / ticks_per_beat(self) / self->aim.drummer.beats_per_s;
    if (way->move_from == NO_TICK && rest_s > 0 &&
        seconds - way->paused_s > QUICKEST_REST * rest_s) {
        way->move_from = way->resume_tick;
        way->move_to = line;
    }
}

static bool could_end_hold(route *self, stroke played) {
    if (played.drum == BS_HAT_PEDAL)
        return false;
    if (played.seconds - self->last_stroke_s > TOGETHER_S)
        self->gap_before_s = played.seconds - self->last_stroke_s;
    self->last_stroke_s = played.seconds;
    return observe_stroke(&self->recent, played).softness <
               (played.drum == BS_KICK ? SOFTEST_KICK : SOFTEST_SNARE) &&
           self->gap_before_s > ROLL_GAP_S;
}

void hold_hear(transport *self, stroke played) {
    if (!could_end_hold(&self->route, played))
        return;
    self->route.last_loud_s = played.seconds;
    self->route.gap_before_loud_s = self->route.gap_before_s;
    if (self->route.hold == HOLD_WAITING) {
        pass_rehearsed_rest(self, played.seconds);
        hold_resume(self, played.seconds);
    }
}
