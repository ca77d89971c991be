/* The transport's clock and tracker, each as a timeline in the other's count of beats. */
#ifndef BEATSYNC_TRANSPORT_LINES_H
#define BEATSYNC_TRANSPORT_LINES_H

#include "song.h"
#include "transport.h"

static inline double ticks_per_beat(const transport *self) {
    return TICKS_PER_EIGHTH * eighths_per_beat(&self->song);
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
    belief aim = self->tracker->believe(self->tracker_state, self->now_s);
    aim.drummer.beat += self->offset_beats;
    return aim;
}

#endif
