#include "rehearsed.h"

#include "numeric.h"
#include "rivals/fast_math.h"

static const float LARGEST_SHARE = 0.8f, MEMORY_BARS = 24;
static const float NEVER = 0.02f, WIDEST_LOG_EVIDENCE = 12, LATELY_PER_BAR = 0.2f;
static const float LIKELY = 0.25f;
enum { LONGEST_REST_SLOTS = 64 * PLACES };

void rehearsed_init(rehearsed *self, const bs_rehearsals *learnt) {
    *self = (rehearsed){.learnt = *learnt, .familiarity = learnt->beats > 0 ? 0.5f : 0};
}

static float trust_at(const bs_rehearsals *learnt, int slot) {
    bool is_learnt = slot >= 0 && slot < learnt->beats * PLACES;
    return is_learnt ? LARGEST_SHARE * learnt->trusts[slot / PLACES] : 0;
}

static float chance_at(const bs_rehearsals *learnt, int slot, int lane) {
    return (float)learnt->chances[slot * REHEARSED_VOICES + lane] / CERTAIN;
}

void rehearsed_mix(const rehearsed *self, int slot, float log_odds[VOICE_LANES]) {
    slot += self->offset_slots;
    float share = self->familiarity * trust_at(&self->learnt, slot);
    if (share == 0)
        return;
    for (int v = 0; v < REHEARSED_VOICES; v++) {
        float odds = fast_exp(log_odds[v]), own = (1 - share) / (1 + odds);
        float chance = chance_at(&self->learnt, slot, v);
        log_odds[v] = fast_log((own * odds + share * chance) / (own + share * (1 - chance)));
    }
}

static float level_at(int index) {
    return (float)index / (FAMILIARITY_LEVELS - 1);
}

static void weigh_levels(rehearsed *self, const played_bar *bar, int place) {
    int slot = bar->first_slot + place;
    float trust = trust_at(&self->learnt, slot);
    for (int v = 0; v < REHEARSED_VOICES && trust > 0; v++) {
        float own = (float)clamp(self->lately[place][v], NEVER, 1 - NEVER);
        float apart = trust * (chance_at(&self->learnt, slot, v) - own);
        for (int i = 0; i < FAMILIARITY_LEVELS; i++) {
            float chance = own + level_at(i) * apart;
            self->log_evidence[i] += fast_log(bar->strokes[place][v] ? chance : 1 - chance);
        }
    }
}

static float mean_level(rehearsed *self) {
    float best = self->log_evidence[0], sum = 0, total = 0;
    for (int i = 1; i < FAMILIARITY_LEVELS; i++)
        best = larger(best, self->log_evidence[i]);
    for (int i = 0; i < FAMILIARITY_LEVELS; i++) {
        self->log_evidence[i] = (self->log_evidence[i] - best) * (1 - 1 / MEMORY_BARS);
        float weight = fast_exp(larger(self->log_evidence[i], -WIDEST_LOG_EVIDENCE));
        sum += weight * level_at(i);
        total += weight;
    }
    return sum / total;
}

void rehearsed_judge(rehearsed *self, const played_bar *bar) {
    float share = larger(LATELY_PER_BAR, 1 / (float)++self->bars_judged);
    for (int place = 0; place < bar->slots && place < MAX_BAR_SLOTS; place++) {
        if (self->bars_judged > 1)
            weigh_levels(self, bar, place);
        for (int v = 0; v < REHEARSED_VOICES; v++) {
            float played = bar->strokes[place][v] ? 1 : 1e-6f; /* keeps it out of the denormals */
            self->lately[place][v] += share * (played - self->lately[place][v]);
        }
    }
    self->familiarity = mean_level(self);
}

int rehearsed_next_stroke(const bs_rehearsals *learnt, int slot) {
    for (int at = slot; at < learnt->beats * PLACES && at < slot + LONGEST_REST_SLOTS; at++)
        if (chance_at(learnt, at, VOICE_KICK) + chance_at(learnt, at, VOICE_SNARE) > LIKELY)
            return at;
    return -1;
}
