/* How likely the verdict is to be on the right beat.
 *
 * Present agreement among the rivals says little: once the right one has died, the wrong ones
 * agree. But the beat is hardly ever lost without a quarrel first, so trust comes back only slowly
 * after one, unless the song's own pattern is recognised. */
#ifndef BEATSYNC_CONFIDENCE_H
#define BEATSYNC_CONFIDENCE_H

#include "slip.h"
#include "slip_risk.h"

typedef struct {
    double peak_disagreement; /* a fading peak of the weight outside the leading cluster */
    double mean_disagreement; /* its mean over the last few bars */
    double value;             /* 0 to 1 */
    slip_risk risk;
} confidence_state;

void confidence_init(confidence_state *self);
void confidence_update(confidence_state *self, double agreement, double beats_since_last,
                       pattern_fit fit);

#endif
