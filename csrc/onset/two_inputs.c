#include "onset/two_inputs.h"

#include <math.h>

static const rise_rule RULE = {
    .wait_s = 0.002, .attack_s = 0.005, .background_s = 0.02, .factor = {2.5f, 2.1f, 2.1f, 2.1f}};

/* No drum is struck again while the last stroke is still building up. */
static const double REFRACTORY_S = 0.014;

/* Crosstalk arrives within this time, through the air or the floor. */
static const double CROSSING_S = 0.012;

void two_inputs_init(two_inputs *self) {
    *self = (two_inputs){0};
    drum_init(&self->drums[BS_KICK], BS_KICK);
    drum_init(&self->drums[BS_SNARE], BS_SNARE);
}

static float wide_peak(const bands *input, int steps) {
    return bands_peak(input, 0, steps)[BAND_WIDE];
}

static float ratio_db_over(const bands *inputs, int steps) {
    return balance_ratio_db(wide_peak(&inputs[BS_KICK], steps),
                            wide_peak(&inputs[BS_SNARE], steps));
}

static void fade_drums(two_inputs *self, double now_s) {
    double pause_began_s = fmax(self->drums[BS_KICK].last_s, self->drums[BS_SNARE].last_s);
    drum_fade(&self->drums[BS_KICK], now_s, pause_began_s);
    drum_fade(&self->drums[BS_SNARE], now_s, pause_began_s);
}

static bool is_crosstalk(const two_inputs *self, const bands *inputs, bs_drum name, float size) {
    float other = wide_peak(&inputs[!name], bands_steps_in(inputs, 2 * CROSSING_S));
    float ratio_db =
        name == BS_KICK ? balance_ratio_db(size, other) : balance_ratio_db(other, size);
    return balance_is_crosstalk(&self->sides, name, ratio_db);
}

static bool find_stroke(two_inputs *self, const bands *inputs, bs_drum name, double now_s,
                        stroke *found) {
    drum_state *own = &self->drums[name];
    rise heard;
    if (!rise_find(&inputs[name], &RULE, now_s - own->last_s - REFRACTORY_S, &heard))
        return false;
    fade_drums(self, now_s);
    double seconds = now_s - heard.age_s;
    float size = rise_size(&heard);
    if (drum_ignores(own, seconds, size) || is_crosstalk(self, inputs, name, size))
        return false;
    bool soft = drum_finds_soft(own, size);
    if (soft && rise_is_bright(&inputs[name], &heard))
        return false;
    if (!soft)
        self->weigh_s = seconds + CROSSING_S;
    *found = drum_strike(own, seconds, size);
    return true;
}

static void weigh_stroke(two_inputs *self, const bands *inputs, double now_s) {
    double apart_s = fabs(self->drums[BS_KICK].last_s - self->drums[BS_SNARE].last_s);
    float ratio_db = ratio_db_over(inputs, bands_steps_in(inputs, 2 * CROSSING_S));
    balance_learn(&self->sides, ratio_db, apart_s < 2 * CROSSING_S);
    self->weigh_s = 0;
    self->heard_s = now_s;
}

int two_inputs_detect(two_inputs *self, const bands *inputs, double now_s, stroke *found) {
    if (self->weigh_s > 0 && now_s >= self->weigh_s)
        weigh_stroke(self, inputs, now_s);
    int count = 0;
    for (bs_drum name = BS_KICK; name <= BS_SNARE; name++)
        count += find_stroke(self, inputs, name, now_s, &found[count]);
    return count;
}

bool two_inputs_claim(two_inputs *self, const bands *inputs, const rise *heard, double now_s,
                      stroke *found) {
    float ratio_db = ratio_db_over(inputs, heard->steps);
    balance_learn(&self->sides, ratio_db, false);
    if (balance_is_shared(&self->sides))
        return false;
    bs_drum name = balance_source(&self->sides, ratio_db);
    fade_drums(self, now_s);
    /* Measured as later strokes will be: by its first moments. */
    int steps = bands_steps_in(inputs, RULE.attack_s);
    int age = bands_steps_in(inputs, heard->age_s) - steps + 1;
    float size = bands_peak(&inputs[name], age > 0 ? age : 0, steps)[BAND_WIDE];
    *found = drum_strike(&self->drums[name], now_s - heard->age_s, size);
    return true;
}
