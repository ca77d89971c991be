#include "origin.h"

#include <math.h>

static const double QUIET_S = 5; /* longer than any gap that a count or the listener bridges */
static const double FARTHEST_TICKS = 1e12, FASTEST_PER_S = 1e3;

void transport_forget_strokes(transport *self) {
    count_in_init(&self->count, &self->song);
    late_start_init(&self->late, &self->song);
    detection_function_init(&self->detection);
    listener_init(&self->listener, &self->song);
    self->quiet_since_s = self->now_s;
    self->first_kick_s = INFINITY;
}

bool transport_forget_if_quiet(transport *self) {
    if (self->phase != PHASE_ARMED || self->now_s - self->quiet_since_s < QUIET_S)
        return false;
    transport_forget_strokes(self);
    return true;
}

bs_origin transport_origin(const transport *self) {
    return (bs_origin){self->lookahead_s, self->clock.position, self->clock.ticks_per_s,
                       self->resting_beats_per_s};
}

static bool is_possible(const bs_origin *origin) {
    return origin->lookahead_s >= 0 && origin->lookahead_s <= BS_MAX_LOOKAHEAD_MS / 1000.0 &&
           fabs(origin->clock_ticks) < FARTHEST_TICKS && origin->clock_ticks_per_s > 0 &&
           origin->clock_ticks_per_s < FASTEST_PER_S && origin->resting_beats_per_s > 0 &&
           origin->resting_beats_per_s < FASTEST_PER_S;
}

bool transport_resume(transport *self, const bs_origin *origin, double now_s) {
    if (!is_possible(origin))
        return false;
    self->phase = PHASE_ARMED;
    self->holding = false;
    self->now_s = now_s;
    self->lookahead_s = origin->lookahead_s;
    self->resting_beats_per_s = origin->resting_beats_per_s;
    self->clock = (tick_clock){.seconds = now_s + origin->lookahead_s,
                               .position = origin->clock_ticks,
                               .ticks_per_s = origin->clock_ticks_per_s,
                               .next_tick = (int64_t)floor(origin->clock_ticks) + 1};
    transport_forget_strokes(self);
    return true;
}
