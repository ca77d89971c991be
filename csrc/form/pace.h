/* Keeps the tracker and the clock in step with the song's planned tempo: the chart's written one,
 * times the band's rehearsed habit. Only its changes count, so the song may be played at any tempo.
 */
#ifndef BEATSYNC_PACE_H
#define BEATSYNC_PACE_H

#include <stdint.h>

#include "time_warp.h"

struct transport;

typedef struct {
    time_warp warp;
    int64_t tick;          /* the furthest that the drummer has come, since any move */
    double written, habit; /* there */
    double run_log_ratio;  /* of the written changes that have followed closely on one another */
    double run_beat;       /* of the latest of them */
} pace;

/* Call at the cue, once the first tick is set, and then in every step while the clock plays. */
void pace_begin(struct transport *self);
void pace_step(struct transport *self);

/* The drummer came to `tick` at `seconds`, which is no earlier than the last such time. */
void pace_reach(struct transport *self, int64_t tick, double seconds);

#endif
