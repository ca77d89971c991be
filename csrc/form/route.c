#include "route.h"

#include "hold.h"
#include "move.h"
#include "transport_lines.h"

/* A stroke this near a bar line is the downbeat, played early. */
static const double EARLY_BEATS = 0.125;

void route_begin(transport *self) {
    self->route = (route){.aligned_line = self->first_tick,
                          .move_from = NO_TICK,
                          .move_to = NO_TICK,
                          .last_loud_s = -INFINITY,
                          .last_stroke_s = -INFINITY};
    recent_strokes_init(&self->route.recent);
}

void route_align_tracker(transport *self, int64_t tick) {
    int64_t line = chart_bar_line(&self->song, tick), bar_ticks = ticks_per_bar_of(&self->song);
    int64_t skipped = ((self->route.aligned_line - line) % bar_ticks + bar_ticks) % bar_ticks;
    if (skipped == 0 || line < self->route.aligned_line || !self->tracker->skip)
        return;
    double beats = (double)skipped / ticks_per_beat(self);
    self->tracker->skip(self->tracker_state, beats);
    self->offset_beats -= beats;
    self->route.aligned_line = line;
}

void route_end_song(transport *self, double seconds) {
    transport_stop(self, seconds);
    self->has_ended = true;
}

bool route_admits(transport *self, stroke played) {
    if (!has_form(&self->song))
        return true;
    hold_hear(self, played);
    if (self->route.hold == HOLD_WAITING || self->phase < PHASE_CUED)
        return false;
    double beat = timeline_beat_at(self->aim.drummer, played.seconds) + EARLY_BEATS;
    route_align_tracker(self, tick_in_play(self, beat));
    return true;
}

void route_pass_tick(transport *self, int64_t tick, double tick_s) {
    route *way = &self->route;
    const bs_chart *chart = &self->song.chart;
    if (!has_form(&self->song))
        return;
    move_pass_tick(self, tick, tick_s);
    bool moves = tick + 1 == way->move_from;
    if (chart_holds_before(chart, tick + 1))
        hold_begin(self, tick + 1, tick_s);
    else if ((moves ? way->move_to : tick + 1) == chart_end(chart))
        route_end_song(self, tick_s + 1 / self->clock.ticks_per_s);
    else if (moves)
        move_make(self);
}
