#include "move.h"

#include "transport_lines.h"

static void cancel_move(route *self) {
    self->move_from = self->move_to = NO_TICK;
    self->move_is_announced = false;
}

void move_make(transport *self) {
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

void move_steer(transport *self, bs_command command) {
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

void move_pass_tick(transport *self, int64_t tick, double tick_s) {
    go_where_heard(self, tick);
    announce_move_when_due(self, tick, tick_s);
}
