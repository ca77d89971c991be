#include "onset/balance.h"

#include <math.h>

/* Keeps the lean finite beside a dead input. */
static const float SILENCE = 1e-6f;

/* Each stroke draws the extremes in, so that they follow a change of gain or of wiring. */
static const float FORGET_DB = 0.15f;

/* Panning in a stereo mix spreads strokes by less than this, and two pickups by far more. */
static const float SHARED_SPREAD_DB = 20;
static const float SHARED_CENTRE_DB = 7;

/* Crosstalk differs by this much from one stroke to the next. */
static const float CROSSTALK_MARGIN_DB = 10;

float balance_lean_db(float kick_peak, float snare_peak) {
    return 20 * log10f((kick_peak + SILENCE) / (snare_peak + SILENCE));
}

void balance_learn(balance *self, float lean_db) {
    self->least_db = self->known ? fminf(self->least_db + FORGET_DB, lean_db) : lean_db;
    self->most_db = self->known ? fmaxf(self->most_db - FORGET_DB, lean_db) : lean_db;
    self->known = true;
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

bs_drum balance_source(const balance *self, float lean_db) {
    return lean_db > (balance_knows_both(self) ? centre_db(self) : 0) ? BS_KICK : BS_SNARE;
}

bool balance_is_crosstalk(const balance *self, bs_drum input, float lean_db) {
    if (!balance_knows_both(self) && balance_source(self, centre_db(self)) == input)
        return false;
    return input == BS_KICK ? lean_db < self->least_db + CROSSTALK_MARGIN_DB
                            : lean_db > self->most_db - CROSSTALK_MARGIN_DB;
}
