#include "onset/one_input.h"

#include <math.h>

#include "numeric.h"
#include "onset/timbre.h"

const rise_rule ONE_INPUT_RULE = {
    .wait_s = 0.014, .attack_s = 0.018, .background_s = 0.026, .factor = {2.2f, 1.7f, 1.5f, 1.7f}};

/* The low band over the middle one. What is learnt stays within reach of these. */
static const float TYPICAL_TILT_DB[] = {[BS_KICK] = 4, [BS_SNARE] = -14};
static const float TILT_REACH_DB = 8;
static const float TILT_FLOOR_SHARE = 1e-3f; /* keeps it finite when a band is empty */
static const float TILT_LEARNING = 0.1f;

/* The other drum was struck too if its bands hold this share of its loud strokes, and the tilt is
 * this far on the way to its own. */
static const float BOTH_SHARE = 0.4f;
static const float BOTH_TILT_DB = 5;

/* No drum shares its input with less than this of the other's loud level. */
static const float KIT_SOFTEST_SHARE = 0.08f;

/* The strings of one strum sound within this time. */
static const double STRUM_S = 0.055;
static const float STRUM_RISE = 2.5f;

void one_input_init(one_input *self) {
    *self = (one_input){0};
    for (bs_drum name = BS_KICK; name <= BS_SNARE; name++) {
        drum_init(&self->drums[name], name);
        self->usual_tilt_db[name] = TYPICAL_TILT_DB[name];
    }
}

static float size_as(bs_drum name, const rise *heard) {
    return name == BS_KICK ? heard->excess[BAND_LOW]
                           : hypotf(heard->excess[BAND_MID], heard->excess[BAND_HIGH]);
}

static float tilt_db_of(const rise *heard) {
    float least = TILT_FLOOR_SHARE * rise_size(heard);
    return 20 * log10f((size_as(BS_KICK, heard) + least) / (size_as(BS_SNARE, heard) + least));
}

static void learn_tilt(one_input *self, bs_drum name, float tilt_db) {
    float typical = TYPICAL_TILT_DB[name];
    float aim = (float)clamp(tilt_db, typical - TILT_REACH_DB, typical + TILT_REACH_DB);
    float weight = self->drums[name].loud > 0 ? TILT_LEARNING : 1;
    self->usual_tilt_db[name] += weight * (aim - self->usual_tilt_db[name]);
}

static bool is_struck_too(const one_input *self, bs_drum name, const rise *heard, double seconds) {
    const drum_state *second = &self->drums[name];
    float size = size_as(name, heard);
    float towards_kick_db = tilt_db_of(heard) - self->usual_tilt_db[!name];
    return second->loud > 0 && size > BOTH_SHARE * second->loud &&
           (name == BS_KICK ? towards_kick_db : -towards_kick_db) > BOTH_TILT_DB &&
           !drum_ignores(second, seconds, size);
}

static bs_drum name_of(const one_input *self, const bands *input, const rise *heard) {
    if (self->is_taught) {
        bs_timbre timbre = timbre_heard(input, heard->age_s);
        return timbre_nearest(&self->taught, &timbre);
    }
    float divide_db = (self->usual_tilt_db[BS_KICK] + self->usual_tilt_db[BS_SNARE]) / 2;
    return tilt_db_of(heard) > divide_db ? BS_KICK : BS_SNARE;
}

int one_input_judge(one_input *self, const bands *input, const rise *heard, double now_s,
                    stroke *found) {
    double seconds = now_s - heard->age_s;
    drum_state *kick = &self->drums[BS_KICK], *snare = &self->drums[BS_SNARE];
    const drum_state *latest = kick->last_s > snare->last_s ? kick : snare;
    drum_fade(kick, now_s, latest->last_s);
    drum_fade(snare, now_s, latest->last_s);

    drum_state *first = &self->drums[name_of(self, input, heard)];
    drum_state *second = first == kick ? snare : kick;
    /* Taught sounds may share their bands, so all of a rise goes to one of them. */
    float size = self->is_taught ? rise_size(heard) : size_as(first->name, heard);
    if (drum_ignores(first, seconds, size) || size < KIT_SOFTEST_SHARE * second->loud)
        return 0;
    if (seconds - latest->last_s < STRUM_S && size < STRUM_RISE * latest->last_size)
        return 0;
    bool soft = drum_finds_soft(first, size);
    if (soft && rise_is_bright(input, heard))
        return 0;

    bool both = !self->is_taught && is_struck_too(self, second->name, heard, seconds);
    if (!both && !soft && !self->is_taught)
        learn_tilt(self, first->name, tilt_db_of(heard));
    self->heard_s = now_s;
    found[0] = drum_strike(first, seconds, size);
    if (both)
        found[1] = drum_strike(second, seconds, size_as(second->name, heard));
    return 1 + both;
}
