/* Logistic regression for whether the estimate is on the right beat.
 *
 * Present agreement alone says little, because once the right hypothesis has been pruned, the wrong
 * ones agree. But the beat is hardly ever lost without warning: the hypotheses disagree, strokes
 * come where none was expected, the estimate jumps, or another tempo begins to fit. So each warning
 * is remembered twice, as a peak that fades within a bar and as a mean over several bars. The means
 * fade faster while the song's own pattern is recognised. tools/fit/fit_confidence.py fits the
 * weights, counting a false claim as many times worse than a needless doubt. */
#ifndef BEATSYNC_CONFIDENCE_H
#define BEATSYNC_CONFIDENCE_H

#include "slip.h"

typedef enum {
    WARNING_DISAGREEMENT, /* the weight outside the leading cluster */
    WARNING_SURPRISE,     /* how unlikely the stroke was */
    WARNING_JUMP,         /* how far it moved the estimate, in beats */
    WARNING_NOVELTY,      /* the drummer has left the pattern */
    WARNING_STEP,         /* the chance that the tempo has changed suddenly */
    WARNING_ELSEWHERE,    /* the pattern fits at another place in the bar */
    WARNINGS
} warning;

enum { CONFIDENCE_FEATURES = 2 * WARNINGS };

typedef struct {
    float per_feature[CONFIDENCE_FEATURES];
    float constant;
} confidence_weights;

extern const confidence_weights CONFIDENCE_WEIGHTS;

typedef struct {
    float peak[WARNINGS], mean[WARNINGS];
    double value; /* 0 to 1 */
} confidence_state;

void confidence_init(confidence_state *self);

/* Each warning is from 0 to about 1. */
void confidence_update(confidence_state *self, const float warnings[WARNINGS], double gap_beats,
                       pattern_fit fit);

void confidence_read_features(const confidence_state *self, float features[CONFIDENCE_FEATURES]);

#endif
