#include "observation.h"

#include <math.h>

#include "numeric.h"

static const float FIRST_LOUD = 0.7f, FAINTEST_LOUD = 0.1f;
static const float LOUD_RISE_PER_STROKE = 0.5f;
static const double LOUD_FALL_PER_S = 0.03, LONGEST_FALL_S = 1; /* a rest is no diminuendo */
static const float GHOST_SOFTNESS = 0.42f;
static const double HURRIED_WITHIN_S = 0.11;

static const voice VOICE_OF[DRUMS] = {[BS_KICK] = VOICE_KICK,   [BS_SNARE] = VOICE_SNARE,
                                      [BS_TOM] = VOICE_TOM,     [BS_CYMBAL] = VOICE_CYMBAL,
                                      [BS_CRASH] = VOICE_CRASH, [BS_HAT_PEDAL] = VOICE_PEDAL};

void recent_strokes_init(recent_strokes *self) {
    for (int drum = 0; drum < DRUMS; drum++) {
        self->loud[drum] = FIRST_LOUD;
        self->last_s[drum] = -INFINITY;
    }
}

observation observe_stroke(recent_strokes *self, stroke played) {
    double since_s = played.seconds - self->last_s[played.drum];
    self->last_s[played.drum] = played.seconds;

    float *loud = &self->loud[played.drum];
    *loud *= (float)(1 - LOUD_FALL_PER_S * clamp(since_s, 0, LONGEST_FALL_S));
    *loud += LOUD_RISE_PER_STROKE * larger(played.strength - *loud, 0);
    *loud = larger(*loud, FAINTEST_LOUD);

    observation heard = {played.seconds, VOICE_OF[played.drum],
                         larger(1 - played.strength / *loud, 0),
                         (float)clamp(1 - since_s / HURRIED_WITHIN_S, 0, 1), 0};
    if (heard.voice == VOICE_SNARE && heard.softness > GHOST_SOFTNESS)
        heard.voice = VOICE_GHOST;
    return heard;
}
