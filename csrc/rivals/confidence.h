/* A logistic model of the chance that the estimate is on the right beat.
 *
 * Its inputs are the logs of a decaying peak and of a moving average of the disagreement, which is
 * the weight outside the leading cluster. A suspected slip lowers the odds further. Present
 * agreement alone says little, because once the right hypothesis has been pruned, the wrong ones
 * agree. But the beat is hardly ever lost without disagreement first. So confidence returns slowly
 * after a disagreement, and faster if the song's own pattern is recognised. */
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
