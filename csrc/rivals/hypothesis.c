#include "hypothesis.h"

#include <math.h>
#include <string.h>

#include "fast_math.h"
#include "numeric.h"

static const float REACH_SIGMAS = 3, REACH_SCATTER_S = 0.035f;
static const float NEVER_LOG_ODDS = -12;
enum { MISSED_SLOTS_COUNTED = 2 * PLACES };

void hypothesis_init(hypothesis *self, const hypothesis_model *model, const bs_song *song,
                     timeline line) {
    tempo_filter_init(&self->tempo, &model->tempo, line);
    microtiming_init(&self->microtiming, song->compound);
    groove_init(&self->groove, song, (int)floor(line.beat * PLACES));
    for (int v = 0; v < VOICE_LANES; v++)
        self->log_odds[v] = NEVER_LOG_ODDS;
}

static inline float log_chance_of_silence(float log_odds) {
    return -fast_log(1 + fast_exp(log_odds));
}

static float log_chance_of_misses(const float *log_odds, const float *miss_weights,
                                  unsigned played) {
    float each[VOICE_LANES], sum = 0;
    for (int v = 0; v < VOICE_LANES; v++)
        each[v] = miss_weights[v] * log_chance_of_silence(log_odds[v]);
    for (int v = 0; v < VOICES; v++)
        sum += played >> v & 1 ? 0 : each[v];
    return sum;
}

static void score_branch(branch *child, const hypothesis_model *model, observation played,
                         float time_s2, float period_by_time_s2) {
    const hypothesis *parent = child->parent;
    timing_error expected = microtiming_predict(&parent->microtiming, &model->microtiming, played,
                                                child->slot, parent->tempo.period_s);
    const odds_model *odds = &model->odds;
    subdivision kind =
        subdivision_of(table_place(wrapped(child->slot, PLACES), parent->groove.compound));
    float log_odds = child->log_odds[played.voice] + fast_log(odds->subdivision_ratio[kind]);
    float trust = odds->pattern_trust[played.voice] / (1 + odds->soft_distrust * played.softness);
    child->log_weight += trust * log_odds + odds->saturation * log_chance_of_silence(log_odds);

    /* An even run goes on at any tempo, so how usual it looks must not choose between them. */
    float gaps = (float)groove_run_continued(&parent->groove, child->slot, played.voice);
    float run_share = gaps * gaps / (gaps * gaps + odds->run_gaps * odds->run_gaps);
    if (gaps > 0 && !is_in_roll(played))
        child->log_weight +=
            run_share * (fast_log(parent->weight * odds->run_odds) - child->log_weight);
    child->log_weight += fast_log(
        microtiming_density(&model->microtiming, expected, &parent->tempo, played, child->slot));
    if (groove_comes_back_on_one(&parent->groove, child->slot))
        child->log_weight += fast_log(odds->comeback_ratio);

    double due_s =
        timeline_seconds_at(tempo_filter_line(&parent->tempo), (double)child->slot / PLACES);
    float pull = (float)(played.seconds - expected.bias_s - due_s) /
                 (time_s2 + expected.scatter_s2 + expected.bias_variance_s2);
    child->late_s = time_s2 * pull;
    child->period_s += period_by_time_s2 * pull;
}

static float strays_per_s(const odds_model *odds, observation played) {
    return odds->strays_per_s[played.voice] * (1 + odds->novel_strays * played.novelty) *
               (1 + odds->soft_strays * played.softness) +
           odds->hurried_strays_per_s * played.hurry;
}

int hypothesis_branch(hypothesis *parent, const hypothesis_model *model, observation played,
                      const rehearsed *song, const float *miss_weights, branch *children, int most_children) {
    tempo_filter *filter = &parent->tempo;
    const groove *pattern = &parent->groove;
    played.novelty = pattern->novelty;
    tempo_filter_predict(filter, &model->tempo, played.seconds);
    float time_s2 = tempo_filter_time_covariance(filter, STATE_TIME);
    float period_by_time_s2 = tempo_filter_time_covariance(filter, STATE_PERIOD) +
                              tempo_filter_time_covariance(filter, STATE_SWAY);

    double at_slot = PLACES * timeline_beat_at(tempo_filter_line(filter), played.seconds);
    double reach_s = REACH_SIGMAS * sqrtf(time_s2 + REACH_SCATTER_S * REACH_SCATTER_S);
    double reach = clamp(PLACES * reach_s / filter->period_s, 1, (most_children - 2) / 2.0);
    int first = (int)ceil(at_slot - reach), last = (int)floor(at_slot + reach);
    int stray_slot = (int)fmax(fmax(first, floor(at_slot - 0.5)), pattern->slot);

    branch here = {.parent = parent,
                   .slot = pattern->slot,
                   .log_weight = fast_log(parent->weight),
                   .period_s = filter->period_s};
    memcpy(here.log_odds, parent->log_odds, sizeof here.log_odds);
    int count = 0;
    for (;;) {
        unsigned taken = groove_played(pattern, here.slot);
        if (here.slot >= first && here.slot <= last && !(taken >> played.voice & 1)) {
            children[count] = here;
            score_branch(&children[count++], model, played, time_s2, period_by_time_s2);
        }
        if (here.slot == stray_slot) {
            children[count] = here;
            children[count].stray = true;
            children[count++].log_weight += fast_log(strays_per_s(&model->odds, played));
        }
        if (here.slot >= last)
            return count;
        /* Further into a rest, silence says nothing about which hypothesis is right. */
        if (here.slot - pattern->last_stroke_slot < MISSED_SLOTS_COUNTED)
            here.log_weight += log_chance_of_misses(here.log_odds, miss_weights, taken);
        else if (here.slot + 1 < first)
            here.slot = first - 1;
        groove_log_odds(pattern, ++here.slot, filter->period_s, here.log_odds);
        if (song)
            rehearsed_mix(song, here.slot, here.log_odds);
    }
}

void hypothesis_update(hypothesis *self, const hypothesis_model *model, const branch *child,
                       observation played) {
    groove_move_to(&self->groove, child->slot);
    memcpy(self->log_odds, child->log_odds, sizeof self->log_odds);
    if (child->stray)
        return;
    bool shared = groove_played(&self->groove, child->slot) != 0;
    played.novelty = self->groove.novelty;
    microtiming_update(&self->microtiming, &model->microtiming, &self->tempo, played, child->slot,
                       shared);
    groove_add_stroke(&self->groove, played.voice);
}

void hypothesis_skip(hypothesis *self, int slots) {
    groove_skip(&self->groove, slots);
    self->tempo.beat += (double)slots / PLACES;
    for (int v = 0; v < VOICE_LANES; v++)
        self->log_odds[v] = NEVER_LOG_ODDS;
}

void hypothesis_shift(hypothesis *self, const bs_song *song, int slots) {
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
    microtiming_init(&self->microtiming, song->compound);
    self->tempo.beat += (double)slots / PLACES;
}
