#include "confidence.h"

#include "fast_math.h"
#include "numeric.h"

static const float PEAK_DECAY_BEATS = 3, MEAN_BEATS = 20, RECOVERY_BEATS = 4;
static const double LONGEST_GAP_BEATS = 2; /* so that a rest does not restore confidence */

/* Added under each log: a warning that is much smaller than this is as good as none. */
static const float FLOOR[WARNINGS] = {[WARNING_DISAGREEMENT] = 0.003f, [WARNING_SURPRISE] = 0.2f,
                                      [WARNING_JUMP] = 0.05f,          [WARNING_NOVELTY] = 0.3f,
                                      [WARNING_STEP] = 0.002f,         [WARNING_ELSEWHERE] = 0.3f};

void confidence_init(confidence_state *self) {
    *self = (confidence_state){.value = 1};
}

void confidence_read_features(const confidence_state *self, float features[CONFIDENCE_FEATURES]) {
    for (int i = 0; i < WARNINGS; i++) {
        features[i] = fast_log(1 + self->peak[i] / FLOOR[i]);
        features[WARNINGS + i] = fast_log(1 + self->mean[i] / FLOOR[i]);
    }
}

void confidence_update(confidence_state *self, const float warnings[WARNINGS], double gap_beats,
                       pattern_fit fit) {
    float beats = (float)clamp(gap_beats, 0, LONGEST_GAP_BEATS);
    for (int i = 0; i < WARNINGS; i++) {
        float faded = larger(self->peak[i] * (1 - beats / PEAK_DECAY_BEATS), 1e-9f);
        self->peak[i] = larger(warnings[i], faded);
        bool recovering = fit == FIT_RECOGNISED && self->peak[i] < self->mean[i];
        self->mean[i] +=
            (self->peak[i] - self->mean[i]) * beats / (recovering ? RECOVERY_BEATS : MEAN_BEATS);
    }
    float features[CONFIDENCE_FEATURES], log_odds_against = CONFIDENCE_WEIGHTS.constant;
    confidence_read_features(self, features);
    for (int i = 0; i < CONFIDENCE_FEATURES; i++)
        log_odds_against += CONFIDENCE_WEIGHTS.per_feature[i] * features[i];
    self->value = 1 / (1 + fast_exp((float)clamp(log_odds_against, -20, 20)));
}
