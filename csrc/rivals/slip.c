#include "slip.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric.h"

static const float SIGNATURE_PER_BAR = 0.05f;
static const float FEWEST_BARS_LEARNT = 3;

/* Fits are cosines. A turn gains support by what it beats both of these in each bar. */
static const float LEAST_FIT = 0.45f, LEAST_LEAD = 0.1f;
static const float RECOGNISED_FIT = 0.75f;
static const float SUSPECTED_AT = 0.25f, BELIEVED_AFTER_TROUBLE_AT = 1, BELIEVED_AT = 4;
enum { FEWEST_STROKES = 3 };

/* For each slot. They only break ties, as in a pattern that repeats every two beats. */
static const float SHORTER_TURN_WINS_BY = 0.001f, NEARER_COMEBACK_WINS_BY = 0.0001f;

typedef struct {
    int count;
    int slots[MAX_BAR_SLOTS * SIGNATURE_VOICES], voices[MAX_BAR_SLOTS * SIGNATURE_VOICES];
} bar_strokes;

static int next_bar_line(const groove *pattern) {
    return pattern->slot - wrapped(pattern->slot, pattern->bar_slots) + pattern->bar_slots;
}

void slip_watch_init(slip_watch *self, const groove *pattern) {
    *self = (slip_watch){.next_bar_slot = next_bar_line(pattern)};
}

static void read_bar(const groove *pattern, int end_slot, bar_strokes *bar) {
    bar->count = 0;
    for (int slot = 0; slot < pattern->bar_slots; slot++)
        for (int v = 0; v < SIGNATURE_VOICES; v++)
            if (groove_played(pattern, end_slot - pattern->bar_slots + slot) >> v & 1) {
                bar->slots[bar->count] = slot;
                bar->voices[bar->count++] = v;
            }
}

static void learn(slip_watch *self, const bar_strokes *bar, int bar_slots) {
    float share = larger(SIGNATURE_PER_BAR, 1 / (float)++self->bars_learnt);
    for (int slot = 0; slot < bar_slots; slot++)
        for (int v = 0; v < SIGNATURE_VOICES; v++)
            self->signature[slot][v] = larger(self->signature[slot][v] * (1 - share), 1e-6f);
    for (int i = 0; i < bar->count; i++)
        self->signature[bar->slots[i]][bar->voices[i]] += share;
}

/* The cosine between the signature and the bar, for each turn of the bar. */
static void match(const slip_watch *self, const bar_strokes *bar, int bar_slots, float *fits) {
    float power = 0;
    for (int slot = 0; slot < bar_slots; slot++)
        for (int v = 0; v < SIGNATURE_VOICES; v++)
            power += self->signature[slot][v] * self->signature[slot][v];
    for (int turn = 0; turn < bar_slots; turn++) {
        float sum = 0;
        for (int i = 0; i < bar->count; i++)
            sum += self->signature[(bar->slots[i] + turn) % bar_slots][bar->voices[i]];
        fits[turn] = sum / sqrtf(power * (float)bar->count);
    }
}

static int shorter_way(int turn, int bar_slots) {
    return 2 * turn > bar_slots ? turn - bar_slots : turn;
}

static float tie_cost(const slip_watch *self, int turn, int bar_slots) {
    int from_comeback = wrapped(turn - self->comeback_turn, bar_slots);
    return SHORTER_TURN_WINS_BY * (float)abs(shorter_way(turn, bar_slots)) +
           NEARER_COMEBACK_WINS_BY * (float)abs(shorter_way(from_comeback, bar_slots));
}

/* Judges this bar, adds its fits to the support, and returns the best supported turn. */
static int weigh_turns(slip_watch *self, const bar_strokes *bar, int bar_slots) {
    float fits[MAX_BAR_SLOTS], best_support = 0;
    match(self, bar, bar_slots, fits);
    float to_beat = larger(fits[0] + LEAST_LEAD, LEAST_FIT);
    int best = 0;
    for (int turn = 1; turn < bar_slots; turn++) {
        self->support[turn] = larger(self->support[turn] + fits[turn] - to_beat, 0);
        float support = self->support[turn] - tie_cost(self, turn, bar_slots);
        if (support > best_support) {
            best_support = support;
            best = turn;
        }
    }
    if (self->support[best] >= SUSPECTED_AT)
        self->fit = FIT_ELSEWHERE;
    else if (fits[0] >= RECOGNISED_FIT)
        self->fit = FIT_RECOGNISED;
    return best;
}

void slip_watch_mark_comeback(slip_watch *self, const groove *pattern) {
    self->comeback_turn = wrapped(-pattern->slot, pattern->bar_slots);
}

int slip_watch_update(slip_watch *self, const groove *pattern, trouble *lately) {
    if (pattern->slot < self->next_bar_slot)
        return 0;
    self->next_bar_slot = next_bar_line(pattern);
    bar_strokes bar;
    read_bar(pattern, self->next_bar_slot - pattern->bar_slots, &bar);
    bool had_trouble = trouble_end_bar(lately);
    self->fit = FIT_UNCLEAR;
    if (had_trouble || bar.count < FEWEST_STROKES)
        return 0;

    bool knows_song = (float)self->bars_learnt >= FEWEST_BARS_LEARNT;
    int turn = knows_song ? weigh_turns(self, &bar, pattern->bar_slots) : 0;
    if (self->fit != FIT_ELSEWHERE) {
        learn(self, &bar, pattern->bar_slots);
        trouble_count_sound_bar(lately);
    }
    if (self->support[turn] < (trouble_is_recent(lately) ? BELIEVED_AFTER_TROUBLE_AT : BELIEVED_AT))
        return 0;
    memset(self->support, 0, sizeof self->support);
    self->comeback_turn = 0;
    self->next_bar_slot += pattern->bar_slots; /* the present bar is half in each count */
    return shorter_way(turn, pattern->bar_slots);
}
