#include "rival.h"

#include <math.h>
#include <string.h>

#include "fast_math.h"
#include "numeric.h"

static const float REACH_SIGMAS = 3, REACH_SCATTER_S = 0.035f;
static const float NEVER_LOG_ODDS = -12;
enum { MISSED_SLOTS_COUNTED = 2 * PLACES };

void rival_init(rival *self, const rival_model *model, const bs_song *song, timeline line) {
    pulse_init(&self->pulse, &model->pulse, line);
    touch_init(&self->touch, song->compound);
    groove_init(&self->groove, song, (int)floor(line.beat * PLACES));
    for (int v = 0; v < VOICE_LANES; v++)
        self->log_odds[v] = NEVER_LOG_ODDS;
}

static float log_chance_of_silence(float log_odds) {
    return -fast_log(1 + fast_exp(log_odds));
}

static float log_chance_of_misses(const float *log_odds, const float *missable, unsigned played) {
    float each[VOICE_LANES], sum = 0;
    for (int v = 0; v < VOICE_LANES; v++)
        each[v] = missable[v] * log_chance_of_silence(log_odds[v]);
    for (int v = 0; v < VOICES; v++)
        sum += played >> v & 1 ? 0 : each[v];
    return sum;
}

static void weigh_stroke(branch *twig, const rival_model *model, note played, float time_s2,
                         float period_by_time_s2) {
    const rival *parent = twig->parent;
    placing expected =
        touch_placing(&parent->touch, &model->touch, played, twig->slot, parent->pulse.period_s);
    const odds_model *odds = &model->odds;
    subdivision kind =
        subdivision_of(table_place(wrapped(twig->slot, PLACES), parent->groove.compound));
    float log_odds = twig->log_odds[played.voice] + fast_log(odds->subdivision_ratio[kind]);
    float trust = odds->pattern_trust[played.voice] / (1 + odds->soft_distrust * played.softness);
    twig->log_weight +=
        trust * log_odds + odds->saturation * log_chance_of_silence(log_odds) +
        fast_log(touch_density(&model->touch, expected, &parent->pulse, played, twig->slot));

    double due_s = timeline_seconds_at(pulse_line(&parent->pulse), (double)twig->slot / PLACES);
    float pull = (float)(played.seconds - expected.lean_s - due_s) /
                 (time_s2 + expected.scatter_s2 + expected.lean_doubt_s2);
    twig->late_s = time_s2 * pull;
    twig->period_s += period_by_time_s2 * pull;
}

int rival_branch(rival *parent, const rival_model *model, note played, const float *missable,
                 branch *twigs) {
    pulse *beats = &parent->pulse;
    const groove *pattern = &parent->groove;
    played.novelty = pattern->novelty;
    pulse_predict(beats, &model->pulse, played.seconds);
    float time_s2 = pulse_covariance_with_time(beats, PULSE_TIME);
    float period_by_time_s2 = pulse_covariance_with_time(beats, PULSE_PERIOD) +
                              pulse_covariance_with_time(beats, PULSE_SWAY);

    double at_slot = PLACES * timeline_beat_at(pulse_line(beats), played.seconds);
    double reach_s = REACH_SIGMAS * sqrtf(time_s2 + REACH_SCATTER_S * REACH_SCATTER_S);
    double reach = clamp(PLACES * reach_s / beats->period_s, 1, (MAX_SLOTS_IN_REACH - 1) / 2.0);
    int first = (int)ceil(at_slot - reach), last = (int)floor(at_slot + reach);
    int stray_slot = (int)fmax(fmax(first, floor(at_slot - 0.5)), pattern->slot);

    branch here = {.parent = parent,
                   .slot = pattern->slot,
                   .log_weight = fast_log(parent->weight),
                   .period_s = beats->period_s};
    memcpy(here.log_odds, parent->log_odds, sizeof here.log_odds);
    int count = 0;
    for (;;) {
        unsigned taken = groove_played(pattern, here.slot);
        if (here.slot >= first && here.slot <= last && !(taken >> played.voice & 1)) {
            twigs[count] = here;
            weigh_stroke(&twigs[count++], model, played, time_s2, period_by_time_s2);
        }
        if (here.slot == stray_slot) {
            twigs[count] = here;
            twigs[count].stray = true;
            twigs[count++].log_weight += fast_log(model->odds.strays_per_s[played.voice] +
                                                  model->odds.hurried_strays_per_s * played.hurry);
        }
        if (here.slot >= last)
            return count;
        /* Further into a rest, silence says nothing about which rival is right. */
        if (here.slot - pattern->last_stroke_slot < MISSED_SLOTS_COUNTED)
            here.log_weight += log_chance_of_misses(here.log_odds, missable, taken);
        else if (here.slot + 1 < first)
            here.slot = first - 1;
        groove_log_odds(pattern, ++here.slot, beats->period_s, here.log_odds);
    }
}

void rival_follow(rival *self, const rival_model *model, const branch *twig, note played) {
    groove_move_to(&self->groove, twig->slot);
    memcpy(self->log_odds, twig->log_odds, sizeof self->log_odds);
    if (twig->stray)
        return;
    bool shared = groove_played(&self->groove, twig->slot) != 0;
    played.novelty = self->groove.novelty;
    touch_learn(&self->touch, &model->touch, &self->pulse, played, twig->slot, shared);
    groove_add_stroke(&self->groove, played.voice);
}

void rival_shift(rival *self, const bs_song *song, int slots) {
    enum { BARS_KEPT = 2 };
    const groove heard = self->groove;
    int first = heard.slot - BARS_KEPT * heard.bar_slots;
    groove_init(&self->groove, song, first + slots);
    for (int slot = first; slot <= heard.slot; slot++) {
        groove_move_to(&self->groove, slot + slots);
        for (int v = 0; v < VOICES; v++)
            if (groove_played(&heard, slot) >> v & 1)
                groove_add_stroke(&self->groove, (voice)v);
    }
    touch_init(&self->touch, song->compound);
    self->pulse.beat += (double)slots / PLACES;
}
