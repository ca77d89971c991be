#include "onset/drum.h"

#include <math.h>

#include "numeric.h"

/* Shares of the loud level. */
static const float SOFTEST_SHARE = 0.07f;
static const float SOFT_SHARE = 0.25f;
static const float NEARLY_LOUD_SHARE = 0.5f;
static const float GREATEST_LONE_RISE = 2;

static const float LOUD_STRENGTH = 0.95f;

/* The loud level fades slowly all the time, and fast for a while once a pause has begun. */
static const double FADE_DB_PER_S = 0.2;
static const double PAUSE_S = 2.5;
static const double PAUSE_FADE_DB_PER_S = 6;
static const double PAUSE_FADE_S = 3;

/* When only softer strokes have come for this long, each pulls the level down. */
static const double STALE_S = 4;
static const float STALE_PULL = 0.1f;

/* Sooner than a hand or a foot can repeat, only a far greater stroke counts, as in a flam. After
 * that it must beat a share of the last one, which dies away. A beater bounces hard and late, and
 * a foot's second stroke is seldom the weaker; a hand plays ghost notes right after accents. */
static const double REPEAT_S[] = {[BS_KICK] = 0.07, [BS_SNARE] = 0.035};
static const float FLAM_RISE = 4;
static const double BOUNCE_SHARE[] = {[BS_KICK] = 0.9, [BS_SNARE] = 0.1};
static const double BOUNCE_DECAY_S = 0.18;

static const double LONG_AGO_S = -10;

void drum_init(drum_state *self, bs_drum name) {
    *self = (drum_state){.name = name, .last_s = LONG_AGO_S};
}

static double pause_fade_db(double pause_s) {
    return PAUSE_FADE_DB_PER_S * clamp(pause_s - PAUSE_S, 0, PAUSE_FADE_S);
}

void drum_fade(drum_state *self, double now_s, double pause_began_s) {
    double fade_db = FADE_DB_PER_S * fmax(now_s - self->faded_s, 0) +
                     pause_fade_db(now_s - pause_began_s) -
                     pause_fade_db(self->faded_s - pause_began_s);
    float gain = (float)pow(10, -fade_db / 20);
    self->loud *= gain;
    self->unconfirmed *= gain;
    self->faded_s = now_s;
}

bool drum_ignores(const drum_state *self, double seconds, float size) {
    double since_s = seconds - self->last_s;
    if (size <= SOFTEST_SHARE * self->loud)
        return true;
    if (since_s < REPEAT_S[self->name])
        return size < FLAM_RISE * self->last_size;
    return size < BOUNCE_SHARE[self->name] * exp(-since_s / BOUNCE_DECAY_S) * self->last_size;
}

bool drum_finds_soft(const drum_state *self, float size) {
    return size < SOFT_SHARE * self->loud;
}

static void learn_level(drum_state *self, double seconds, float size) {
    if (size > self->loud) {
        /* One crack from a cable must not leave the input deaf. */
        float limit = fmaxf(GREATEST_LONE_RISE * self->loud, self->unconfirmed);
        self->loud = self->loud > 0 ? fminf(size, limit) : size;
        self->unconfirmed = size;
    }
    if (size > NEARLY_LOUD_SHARE * self->loud)
        self->loud_s = seconds;
    else if (seconds - self->loud_s > STALE_S)
        self->loud += STALE_PULL * (size - self->loud);
}

stroke drum_strike(drum_state *self, double seconds, float size) {
    learn_level(self, seconds, size);
    self->last_s = seconds;
    self->last_size = size;
    return (stroke){seconds, self->name, fminf(LOUD_STRENGTH * sqrtf(size / self->loud), 1)};
}
