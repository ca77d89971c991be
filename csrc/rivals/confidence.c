#include "confidence.h"

#include <math.h>

#include "numeric.h"

static const double PEAK_DECAY_BEATS = 3, MEAN_BEATS = 20, RECOVERY_BEATS = 4;
static const double LONGEST_GAP_BEATS = 2; /* so that a rest does not restore confidence */
static const double DISAGREEMENT_FLOOR = 0.003;

/* Confidence is 4 in 5 at these levels, and its odds fall as these powers of them. */
static const double REFERENCE_PEAK = 0.012, REFERENCE_MEAN = 0.007;
static const double PEAK_POWER = 0.3, MEAN_POWER = 1.4;
static const double REFERENCE_ODDS = 4, SLIP_ODDS_RATIO = 10;

void confidence_init(confidence_state *self) {
    *self = (confidence_state){.value = 1};
}

void confidence_update(confidence_state *self, double agreement, double beats_since_last,
                       pattern_fit fit) {
    double beats = clamp(beats_since_last, 0, LONGEST_GAP_BEATS);
    self->peak_disagreement =
        fmax(fmax(1 - agreement, 1e-9), self->peak_disagreement * (1 - beats / PEAK_DECAY_BEATS));
    bool recovering = fit == FIT_RECOGNISED && self->peak_disagreement < self->mean_disagreement;
    self->mean_disagreement += (self->peak_disagreement - self->mean_disagreement) * beats /
                               (recovering ? RECOVERY_BEATS : MEAN_BEATS);
    double odds_against =
        pow((self->peak_disagreement + DISAGREEMENT_FLOOR) / REFERENCE_PEAK, PEAK_POWER) *
        pow((self->mean_disagreement + DISAGREEMENT_FLOOR) / REFERENCE_MEAN, MEAN_POWER) *
        (fit == FIT_ELSEWHERE ? SLIP_ODDS_RATIO : 1) / REFERENCE_ODDS;
    self->value = 1 / (1 + odds_against);
}
