/* How likely the verdict is to be on the right beat.
 *
 * Present agreement among the rivals says little: once the right one has died, the wrong ones
 * agree. But the beat is hardly ever lost without a quarrel first, so trust comes back only slowly
 * after one, unless the song's own pattern is recognised. */
#ifndef BEATSYNC_DOUBT_H
#define BEATSYNC_DOUBT_H

#include "slip.h"
#include "trouble.h"

typedef struct {
    double dissent; /* a fading peak of the weight outside the verdict */
    double unease;  /* its mean over the last few bars */
    double confidence;
    trouble lately;
} doubt;

void doubt_init(doubt *self);
void doubt_update(doubt *self, double agreement, double beats_since_last, pattern_fit fit);

#endif
