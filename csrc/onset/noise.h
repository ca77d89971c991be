/* The level of an input's own hum, hiss and rumble.
 *
 * It is the peak of the quietest short stretch in the last few seconds: short enough to fit between
 * fast strokes, long enough to hold a cycle of hum. */
#ifndef BEATSYNC_NOISE_H
#define BEATSYNC_NOISE_H

#include "onset/lanes.h"

typedef struct {
    int stretch_steps;
    int steps;         /* so far in this stretch */
    int64_t stretches; /* since the input was last mute */
    lanes stretch_peak;
    lanes round_least;
    lanes level; /* the least of this round and the last */
} noise;

void noise_init(noise *self, double step_s);

void noise_push(noise *self, lanes step_peak);

/* Any sooner, the level could be that of the very stroke which is being judged. */
static inline bool noise_is_known(const noise *self) {
    return self->stretches > 2;
}

#endif
