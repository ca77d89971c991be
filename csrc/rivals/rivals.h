/* Multiple-hypothesis tracking with beam pruning. This is the box's own tracker.
 *
 * Each stroke becomes an observation (observation.h). Each hypothesis is one way of assigning all
 * the strokes so far to slots of the bar (hypothesis.h), and a beam keeps the best of them
 * (beam.h). One timeline is estimated from the leading cluster of hypotheses (estimate.h). Three
 * checks watch that estimate: for a sudden change of tempo (tempo_step.h), for a pattern that has
 * moved against the bar (slip.h), and for how far it can be trusted (confidence.h). */
#ifndef BEATSYNC_RIVALS_H
#define BEATSYNC_RIVALS_H

#include "confidence.h"
#include "estimate.h"
#include "learnt/recall.h"
#include "slip.h"
#include "tempo_step.h"
#include "tracker.h"

typedef struct {
    bs_song song;
    recent_strokes recent;
    beam beam;
    estimate estimate;
    step_detector steps;
    slip_detector slips;
    slip_risk risk;
    confidence_state confidence;
    double odd_beats; /* the song's count less the hypotheses', which follow the pattern's bars */
    bool deferring;
    double doubt_beat, doubt_variance; /* of a written change, until the next stroke */
    int64_t section_start;             /* the tick of the one that the latest stroke was in */
    recall recall;
} rivals;

/* `rivals_tracker.begin`, with another model than the one that ships. The fit starts here. */
void rivals_begin(rivals *self, const hypothesis_model *model, const bs_song *song,
                  timeline counted);

#endif
