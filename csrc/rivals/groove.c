#include "groove.h"

#include <string.h>

#include "fast_math.h"
#include "numeric.h"

/* The share of a memory that each new bar, beat or stroke replaces. */
static const float HABIT_PER_BAR = 0.1f, LATELY_PER_BAR = 0.4f;
static const float FEEL_PER_BEAT = 0.06f, SLOWLY_PER_BEAT = 0.04f, NOW_PER_BEAT = 0.4f;
static const float NOVELTY_PER_STROKE = 0.25f;
static const float USUAL_WORTH_BARS = 0.7f, USUAL_WORTH_BEATS = 2;

static const float NEVER = 0.005f; /* added under each log: nothing is ruled out */
static const float DEPTH[SUBDIVISIONS] = {0, 0.3f, 0.6f, 0.5f, 1, 1};
static const float PLACES_OF[SUBDIVISIONS] = {1, 1, 2, 2, 2, 4};
enum { LONGEST_REST_SLOTS = 3 * PLACES };

#define EACH_VOICE for (int v = 0; v < VOICE_LANES; v++)

static int bar_place(const groove *self, int bar_slot) {
    int beat = bar_slot / PLACES;
    int role = beat == 0 ? 0 : bar_slot >= self->bar_slots - PLACES ? 3 : beat % 2 ? 1 : 2;
    return role * PLACES + table_place(bar_slot % PLACES, self->compound);
}

static subdivision subdivision_at(const groove *self, int place) {
    return subdivision_of(table_place(place, self->compound));
}

static void spread_bits(unsigned voices, float lanes[VOICE_LANES]) {
    static const unsigned BIT[VOICE_LANES] = {1, 2, 4, 8, 16, 32, 64, 128};
    EACH_VOICE lanes[v] = voices & BIT[v] ? 1.0f : 0.0f;
}

static void fill(float lanes[VOICE_LANES], float value) {
    EACH_VOICE lanes[v] = value;
}

static void take_logs(const float *restrict shares, float *restrict logs) {
    EACH_VOICE logs[v] = fast_log(shares[v] + NEVER);
}

/* A memory never quite reaches zero, which also keeps it out of the denormals. */
static void blend(float *restrict memory, const float *restrict played, float share) {
    EACH_VOICE memory[v] += share * (played[v] + 1e-6f - memory[v]);
}

void groove_init(groove *self, const bs_song *song, int slot) {
    *self = (groove){.bar_slots = song->beats_per_bar * PLACES,
                     .compound = song->compound,
                     .slot = slot - 1,
                     .first_slot = slot,
                     .last_stroke_slot = slot - 1 - LONGEST_REST_SLOTS};
    float beats = (float)song->beats_per_bar;
    for (int bar_slot = 0; bar_slot < self->bar_slots; bar_slot++) {
        const float *usual = GROOVE_WEIGHTS.usual[bar_place(self, bar_slot)];
        int place = bar_slot % PLACES;
        EACH_VOICE {
            self->habit[bar_slot][v] = self->lately[bar_slot][v] = usual[v];
            self->feel_now[place][v] = self->feel[place][v] += usual[v] / beats;
            self->busy_now[v] = self->busy[v] += usual[v] / (beats * PLACES);
        }
        subdivision kind = subdivision_at(self, place);
        self->subdivision_use_now[kind] = self->subdivision_use[kind] +=
            usual[VOICE_ANY] / (beats * PLACES_OF[kind]);
    }
}

static void read_memories(const groove *self, int bar_slot, groove_features *features) {
    float (*values)[VOICE_LANES] = features->values;
    subdivision kind = subdivision_at(self, bar_slot % PLACES);
    take_logs(self->habit[bar_slot], values[FEATURE_HABIT]);
    take_logs(self->lately[bar_slot], values[FEATURE_LATELY]);
    take_logs(self->feel[bar_slot % PLACES], values[FEATURE_FEEL]);
    take_logs(self->feel_now[bar_slot % PLACES], values[FEATURE_FEEL_NOW]);
    take_logs(self->busy, values[FEATURE_BUSY]);
    take_logs(self->busy_now, values[FEATURE_BUSY_NOW]);
    fill(values[FEATURE_ANY_LATELY], values[FEATURE_LATELY][VOICE_ANY]);
    fill(values[FEATURE_ANY_FEEL], values[FEATURE_FEEL][VOICE_ANY]);
    fill(values[FEATURE_SUBDIVISION], fast_log(self->subdivision_use[kind] + NEVER));
    fill(values[FEATURE_SUBDIVISION_NOW], fast_log(self->subdivision_use_now[kind] + NEVER));
    fill(values[FEATURE_NOVELTY], self->novelty);
    EACH_VOICE values[FEATURE_NOVELTY_BY_HABIT][v] = self->novelty * values[FEATURE_HABIT][v];
    EACH_VOICE values[FEATURE_NOVELTY_BY_FEEL_NOW][v] =
        self->novelty * self->feel_now[bar_slot % PLACES][v];
}

static void read_history(const groove *self, int slot, groove_features *features) {
    float (*values)[VOICE_LANES] = features->values;
    spread_bits(groove_played(self, slot - PLACES), values[FEATURE_BEAT_AGO]);
    spread_bits(groove_played(self, slot - 2 * PLACES), values[FEATURE_TWO_BEATS_AGO]);
    spread_bits(groove_played(self, slot - self->bar_slots), values[FEATURE_BAR_AGO]);
    spread_bits(groove_played(self, slot - 2 * self->bar_slots), values[FEATURE_TWO_BARS_AGO]);
    spread_bits(groove_played(self, slot - 4 * self->bar_slots), values[FEATURE_FOUR_BARS_AGO]);
    EACH_VOICE values[FEATURE_OSTINATO][v] =
        values[FEATURE_BEAT_AGO][v] * values[FEATURE_TWO_BEATS_AGO][v];
    fill(values[FEATURE_ANY_BEAT_AGO], values[FEATURE_BEAT_AGO][VOICE_ANY]);
}

static void read_last_stroke(const groove *self, int slot, groove_features *features) {
    float (*values)[VOICE_LANES] = features->values;
    int gap = slot - self->last_stroke_slot;
    gap = gap < LONGEST_REST_SLOTS ? gap : LONGEST_REST_SLOTS;
    spread_bits(groove_played(self, slot - gap), values[FEATURE_JUST_PLAYED]);
    EACH_VOICE values[FEATURE_JUST_PLAYED][v] *= 2 / (float)gap;
    fill(values[FEATURE_RUN], gap == self->last_gap_slots && gap <= PLACES / 2);
    fill(values[FEATURE_REST], (float)gap / PLACES);
    int from = table_place(wrapped(slot - gap, PLACES), self->compound);
    features->transition =
        gap > PLACES ? TRANSITIONS - 1 : from * PLACES + features->bar_place % PLACES;
}

void groove_read_features(const groove *self, int slot, float period_s, groove_features *features) {
    int bar_slot = wrapped(slot, self->bar_slots);
    features->bar_place = bar_place(self, bar_slot);
    read_memories(self, bar_slot, features);
    read_history(self, slot, features);
    read_last_stroke(self, slot, features);
    float slowness = fast_log(period_s / USUAL_PERIOD_S);
    fill(features->values[FEATURE_TEMPO], slowness);
    fill(features->values[FEATURE_TEMPO_BY_DEPTH],
         slowness * DEPTH[subdivision_at(self, bar_slot % PLACES)]);
}

void groove_log_odds(const groove *self, int slot, float period_s, float log_odds[VOICE_LANES]) {
    const groove_weights *weights = &GROOVE_WEIGHTS;
    groove_features features;
    groove_read_features(self, slot, period_s, &features);
    float sums[VOICE_LANES];
    EACH_VOICE sums[v] =
        weights->at_bar_place[features.bar_place][v] + weights->for_transition[features.transition];
    for (int i = 0; i < FEATURES; i++)
        EACH_VOICE sums[v] += weights->per_feature[i][v] * features.values[i][v];
    memcpy(log_odds, sums, sizeof sums);
}

/* Until a memory has filled, it is a plain mean of what was heard and what is usual. */
static float learning_share(float settled, int slots_heard, int slots_each, float usual_worth) {
    return larger(settled, 1 / ((float)(slots_heard / slots_each) + 1 + usual_worth));
}

static void close_slot(groove *self, int slot) {
    int bar_slot = wrapped(slot, self->bar_slots), place = bar_slot % PLACES;
    int heard = slot - self->first_slot;
    float played[VOICE_LANES];
    spread_bits(groove_played(self, slot), played);
    blend(self->habit[bar_slot], played,
          learning_share(HABIT_PER_BAR, heard, self->bar_slots, USUAL_WORTH_BARS));
    blend(self->lately[bar_slot], played,
          learning_share(LATELY_PER_BAR, heard, self->bar_slots, USUAL_WORTH_BARS));
    blend(self->feel[place], played,
          learning_share(FEEL_PER_BEAT, heard, PLACES, USUAL_WORTH_BEATS));
    blend(self->feel_now[place], played, NOW_PER_BEAT);
    float slowly = learning_share(SLOWLY_PER_BEAT, heard, PLACES, USUAL_WORTH_BEATS);
    blend(self->busy, played, slowly / PLACES);
    blend(self->busy_now, played, NOW_PER_BEAT / PLACES);

    subdivision kind = subdivision_at(self, place);
    float used = played[VOICE_ANY] + 1e-6f;
    self->subdivision_use[kind] += slowly / PLACES_OF[kind] * (used - self->subdivision_use[kind]);
    self->subdivision_use_now[kind] +=
        NOW_PER_BEAT / PLACES_OF[kind] * (used - self->subdivision_use_now[kind]);
}

static void open_up_to(groove *self, int slot) {
    for (int opened = slot; opened > self->slot && opened > slot - HISTORY_SLOTS; opened--)
        self->history[(unsigned)opened % HISTORY_SLOTS] = 0;
    self->slot = slot;
}

void groove_move_to(groove *self, int slot) {
    /* Past the first bar of a rest nothing is learnt, so silence does not erase the pattern. */
    int learns_until = self->last_stroke_slot + self->bar_slots;
    if (self->last_stroke_slot < self->first_slot)
        self->first_slot = slot;
    else
        for (int closed = self->slot; closed < slot && closed < learns_until; closed++)
            close_slot(self, closed);
    open_up_to(self, slot);
}

void groove_skip(groove *self, int slots) {
    open_up_to(self, self->slot + slots);
}

int groove_run_continued(const groove *self, int slot, voice played) {
    bool is_even = slot - self->last_stroke_slot == self->last_gap_slots;
    return is_even && groove_played(self, self->last_stroke_slot) >> played & 1 ? self->even_gaps
                                                                                : 0;
}

void groove_add_stroke(groove *self, voice played) {
    self->history[(unsigned)self->slot % HISTORY_SLOTS] |=
        (uint8_t)(1u << played | (played == VOICE_PEDAL ? 0 : 1u << VOICE_ANY));
    if (self->slot != self->last_stroke_slot) {
        bool same_voice = groove_played(self, self->last_stroke_slot) >> played & 1;
        self->even_gaps = groove_run_continued(self, self->slot, played) + same_voice;
        self->last_gap_slots = self->slot - self->last_stroke_slot;
        self->last_stroke_slot = self->slot;
    }
    float expected = self->lately[wrapped(self->slot, self->bar_slots)][played];
    self->novelty += NOVELTY_PER_STROKE * (1 - expected - self->novelty);
}

bool groove_comes_back_on_one(const groove *self, int slot) {
    bool is_first = self->last_stroke_slot < self->first_slot;
    return wrapped(slot, self->bar_slots) == 0 &&
           (is_first ? slot > self->bar_slots / 2
                     : slot - self->last_stroke_slot > self->bar_slots);
}

float groove_usualness(const groove *self, voice played) {
    float sum = -2, strokes = 1; /* one middling stroke, so that playing nothing is not the best */
    for (int slot = self->slot; slot > self->slot - 4 * self->bar_slots; slot--)
        if (groove_played(self, slot) >> played & 1) {
            int place = bar_place(self, wrapped(slot, self->bar_slots));
            sum += fast_log(GROOVE_WEIGHTS.usual[place][played]);
            strokes++;
        }
    return sum / strokes;
}
