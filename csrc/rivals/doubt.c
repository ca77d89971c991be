#include "doubt.h"

#include <math.h>

#include "numeric.h"

static const double DISSENT_BEATS = 3, UNEASE_BEATS = 20, REASSURED_BEATS = 4;
static const double LONGEST_GAP_BEATS = 2; /* a rest settles nothing */
static const double CALM = 0.003;

/* Confidence is 4 in 5 at these levels, and its odds fall as these powers of them. */
static const double TELLING_DISSENT = 0.012, TELLING_UNEASE = 0.007;
static const double DISSENT_POWER = 0.3, UNEASE_POWER = 1.4;
static const double TELLING_ODDS = 4, SLIP_ODDS_RATIO = 10;

void doubt_init(doubt *self) {
    *self = (doubt){.confidence = 1};
}

void doubt_update(doubt *self, double agreement, double beats_since_last, pattern_fit fit) {
    double beats = clamp(beats_since_last, 0, LONGEST_GAP_BEATS);
    self->dissent = fmax(fmax(1 - agreement, 1e-9), self->dissent * (1 - beats / DISSENT_BEATS));
    bool reassured = fit == FIT_RECOGNISED && self->dissent < self->unease;
    self->unease +=
        (self->dissent - self->unease) * beats / (reassured ? REASSURED_BEATS : UNEASE_BEATS);
    double odds_against = pow((self->dissent + CALM) / TELLING_DISSENT, DISSENT_POWER) *
                          pow((self->unease + CALM) / TELLING_UNEASE, UNEASE_POWER) *
                          (fit == FIT_ELSEWHERE ? SLIP_ODDS_RATIO : 1) / TELLING_ODDS;
    self->confidence = 1 / (1 + odds_against);
}
