#include "route.h"

#include "learnt/rehearsed.h"
#include "transport_lines.h"

/* A stroke this near a bar line is the downbeat, played early. */
static const double EARLY_BEATS = 0.125;

/* A soft stroke does not end a hold, and nor does one in a roll. */
static const float SOFTEST_SNARE = 0.55f, SOFTEST_KICK = 0.8f;
static const double TOGETHER_S = 0.03, ROLL_GAP_S = 0.13;
static const double QUICKEST_REST = 0.9; /* of its length at the band's tempo */

void route_begin(transport *self) {
    self->route = (route){.aligned_line = self->first_tick,
                          .move_from = NO_TICK,
                          .move_to = NO_TICK,
                          .last_stroke_s = -INFINITY};
    recent_strokes_init(&self->route.recent);
}

/* Odd bars */

static void align_tracker(transport *self, int64_t tick) {
    int64_t line = chart_bar_line(&self->song, tick), bar_ticks = ticks_per_bar_of(&self->song);
    int64_t skipped = ((self->route.aligned_line - line) % bar_ticks + bar_ticks) % bar_ticks;
    if (skipped == 0 || line < self->route.aligned_line || !self->tracker->skip)
        return;
    double beats = (double)skipped / ticks_per_beat(self);
    self->tracker->skip(self->tracker_state, beats);
    self->offset_beats -= beats;
    self->route.aligned_line = line;
}

/* Moves */

static void cancel_move(route *self) {
    self->move_from = self->move_to = NO_TICK;
    self->move_is_announced = false;
}

static void make_move(transport *self) {
    int64_t from = self->route.move_from, to = self->route.move_to;
    double beats = (double)(to - from) / ticks_per_beat(self);
    self->offset_beats += beats;
    self->aim.drummer.beat += beats;
    self->route.aligned_line += to - from;
    self->first_tick = to;
    self->pace.tick = NO_TICK;
    self->aim.bars_ahead = 0;
    if (self->tracker->forget_place)
        self->tracker->forget_place(self->tracker_state);
    clock_renumber(&self->clock, from, to);
    cancel_move(&self->route);
}

static int64_t latest_tick(const transport *self) {
    return (self->route.hold == HOLD_NONE ? self->clock.next_tick : self->route.resume_tick) - 1;
}

/* The first that leaves a tick on which to announce a move. */
static int64_t coming_bar_line(const transport *self) {
    return chart_next_bar_line(&self->song, latest_tick(self) + (self->route.hold != HOLD_WAITING));
}

void route_steer(transport *self, bs_command command) {
    const bs_chart *chart = &self->song.chart;
    int64_t from = coming_bar_line(self), present = latest_tick(self);
    int64_t to = command == BS_REPEAT_SECTION ? chart_section_start(chart, present)
                                              : chart_next_section_start(chart, present);
    if (to == NO_TICK && chart->sections.count > 0)
        to = chart_end(chart);
    if (to == NO_TICK || self->route.move_is_announced)
        return;
    if (to == self->route.move_to || to == from) {
        cancel_move(&self->route);
    } else {
        self->route.move_from = from;
        self->route.move_to = to;
    }
}

/* It decides at the last moment, so that the drummer's own choice comes first. */
static void go_where_heard(transport *self, int64_t tick) {
    const bs_song *song = &self->song;
    if (self->aim.bars_ahead == 0 || !(self->aim.is_miscount || song->follows_form) ||
        self->route.move_from != NO_TICK || self->holding)
        return;
    int next_bar = chart_bar_at(song, tick) + 1, heard_bar = next_bar + self->aim.bars_ahead;
    int64_t from = chart_line_of_bar(song, next_bar);
    if (from - tick == notice_ticks_of(song) && heard_bar >= 0 &&
        heard_bar < song->chart.bar_lines.count - 1) {
        self->route.move_from = from;
        self->route.move_to = chart_line_of_bar(song, heard_bar);
    }
}

static void announce_move_when_due(transport *self, int64_t tick, double tick_s) {
    route *way = &self->route;
    const bs_chart *chart = &self->song.chart;
    if (way->move_from == NO_TICK || way->move_is_announced ||
        way->move_from - tick > notice_ticks_of(&self->song) || way->move_to == chart_end(chart) ||
        chart_holds_before(chart, way->move_from))
        return;
    way->move_is_announced = true;
    event_list_add(self->events, (bs_event){.kind = BS_EVENT_MOVE,
                                            .seconds = tick_s,
                                            .tick = way->move_to,
                                            .from_tick = way->move_from});
}

/* Holds */

static void end_song(transport *self, double seconds) {
    transport_stop(self, seconds);
    self->has_ended = true;
}

void route_resume(transport *self, double seconds) {
    route *way = &self->route;
    if (way->move_from == way->resume_tick) {
        way->resume_tick = way->move_to;
        make_move(self);
    }
    if (way->resume_tick == chart_end(&self->song.chart)) {
        end_song(self, seconds);
        return;
    }
    double beat = (double)way->resume_tick / ticks_per_beat(self);
    self->aim.drummer = (timeline){seconds, beat, self->aim.drummer.beats_per_s};
    self->first_tick = way->resume_tick;
    if (self->tracker->resume) {
        align_tracker(self, way->resume_tick);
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

bool route_admits(transport *self, stroke played) {
    if (self->song.chart.bar_lines.count == 0)
        return true;
    if (could_end_hold(&self->route, played) && self->route.hold == HOLD_WAITING) {
        pass_rehearsed_rest(self, played.seconds);
        route_resume(self, played.seconds);
    }
    if (self->route.hold == HOLD_WAITING || self->phase < PHASE_CUED)
        return false;
    double beat = timeline_beat_at(self->aim.drummer, played.seconds) + EARLY_BEATS;
    align_tracker(self, tick_in_play(self, beat));
    return true;
}

void route_pass_tick(transport *self, int64_t tick, double tick_s) {
    route *way = &self->route;
    const bs_chart *chart = &self->song.chart;
    if (chart->bar_lines.count == 0)
        return;
    go_where_heard(self, tick);
    announce_move_when_due(self, tick, tick_s);
    bool moves = tick + 1 == way->move_from;
    if ((moves ? way->move_to : tick + 1) == chart_end(chart)) {
        end_song(self, tick_s + 1 / self->clock.ticks_per_s);
    } else if (chart_holds_before(chart, tick + 1)) {
        way->hold = HOLD_WAITING;
        way->resume_tick = tick + 1;
        way->paused_s = tick_s;
        event_list_add(self->events,
                       (bs_event){.kind = BS_EVENT_PAUSE, .seconds = tick_s, .tick = tick + 1});
    } else if (moves) {
        make_move(self);
    }
}
