#include "onset/balance.h"

#include <math.h>

/* Keeps the ratio finite beside a dead input. */
static const float SILENCE = 1e-6f;

/* A lone stroke draws its own extreme in, so that it follows a change of gain. */
static const float FORGET_DB = 0.3f;

/* So many strokes on both drums at once suggest that the wiring has changed. */
static const int MOST_BOTH_IN_A_ROW = 16;

/* Panning in a stereo mix spreads strokes by less than this, and two pickups by far more. */
static const float SHARED_SPREAD_DB = 20;
static const float SHARED_CENTRE_DB = 7;

/* Crosstalk differs by this much from one stroke to the next. */
static const float CROSSTALK_MARGIN_DB = 10;

float balance_ratio_db(float kick_peak, float snare_peak) {
    return 20 * log10f((kick_peak + SILENCE) / (snare_peak + SILENCE));
}

static float centre_db(const balance *self) {
    return (self->least_db + self->most_db) / 2;
}

bool balance_knows_both(const balance *self) {
    return self->most_db - self->least_db > SHARED_SPREAD_DB;
}

bool balance_is_shared(const balance *self) {
    return !balance_knows_both(self) && fabsf(centre_db(self)) < SHARED_CENTRE_DB;
}

bs_drum balance_source(const balance *self, float ratio_db) {
    return ratio_db > (balance_knows_both(self) ? centre_db(self) : 0) ? BS_KICK : BS_SNARE;
}

bool balance_is_crosstalk(const balance *self, bs_drum input, float ratio_db) {
    if (!balance_knows_both(self) && balance_source(self, centre_db(self)) == input)
        return false;
    return input == BS_KICK ? ratio_db < self->least_db + CROSSTALK_MARGIN_DB
                            : ratio_db > self->most_db - CROSSTALK_MARGIN_DB;
}

void balance_learn(balance *self, float ratio_db, bool both) {
    self->both_in_a_row = both ? self->both_in_a_row + 1 : 0;
    if (!self->known || self->both_in_a_row > MOST_BOTH_IN_A_ROW) {
        *self = (balance){.known = true, .least_db = ratio_db, .most_db = ratio_db};
        return;
    }
    if (!both) {
        bool one_source = !balance_knows_both(self);
        bs_drum source = balance_source(self, ratio_db);
        self->least_db += one_source || source == BS_SNARE ? FORGET_DB : 0;
        self->most_db -= one_source || source == BS_KICK ? FORGET_DB : 0;
    }
    self->least_db = fminf(self->least_db, ratio_db);
    self->most_db = fmaxf(self->most_db, ratio_db);
}
