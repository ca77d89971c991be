/* The transport's clock and tracker, each as a timeline in the other's count of beats. */
#ifndef BEATSYNC_TRANSPORT_LINES_H
#define BEATSYNC_TRANSPORT_LINES_H

#include "form/chart.h"
#include "transport.h"

static inline double ticks_per_beat(const transport *self) {
    return ticks_per_beat_of(&self->song);
}

/* The tick in which `beat` lies, but none before the one on which the clock came in. */
static inline int64_t tick_in_play(const transport *self, double beat) {
    return (int64_t)fmax(floor(beat * ticks_per_beat(self)), (double)self->first_tick);
}

static inline timeline clock_line(const transport *self) {
    return (timeline){self->clock.seconds, self->clock.position / ticks_per_beat(self),
                      self->clock.ticks_per_s / ticks_per_beat(self)};
}

/* The clock as the tracker should see it: without the corrections made by foot. */
static inline timeline uncorrected_clock_line(const transport *self) {
    timeline line = clock_line(self);
    line.beat -= self->offset_beats;
    return line;
}

static inline belief corrected_belief(const transport *self) {
    const time_warp *warp = &self->pace.warp;
    belief aim = self->tracker->believe(self->tracker_state, time_warp_at(warp, self->now_s));
    if (warp->count > 0) {
        double horizon_s = self->clock.seconds;
        aim.drummer =
            (timeline){horizon_s, timeline_beat_at(aim.drummer, time_warp_at(warp, horizon_s)),
                       aim.drummer.beats_per_s * time_warp_pace(warp)};
    }
    aim.drummer.beat += self->offset_beats;
    return aim;
}

#endif
