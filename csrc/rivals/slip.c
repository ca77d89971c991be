#include "slip.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric.h"

static const float TEMPLATE_PER_BAR = 0.05f;
static const float FEWEST_BARS_LEARNT = 3;

/* A fit is a cosine similarity. A rotation's CUSUM grows in a bar if its fit is over LEAST_FIT, and
 * is LEAST_LEAD better than the fit of the bar as it was counted. */
static const float LEAST_FIT = 0.45f, LEAST_LEAD = 0.1f;
static const float RECOGNISED_FIT = 0.75f;
static const float SUSPECTED_AT = 0.25f, BELIEVED_IF_RISKY_AT = 1, BELIEVED_AT = 4;
enum { FEWEST_STROKES = 3 };

/* Costs for each slot of distance. They only break ties, as in a pattern that repeats every two
 * beats. */
static const float SMALLER_ROTATION_WINS_BY = 0.001f, NEARER_COMEBACK_WINS_BY = 0.0001f;

typedef struct {
    int count;
    int slots[MAX_BAR_SLOTS * TEMPLATE_VOICES], voices[MAX_BAR_SLOTS * TEMPLATE_VOICES];
} bar_strokes;

static int next_bar_line(const groove *pattern) {
    return pattern->slot - wrapped(pattern->slot, pattern->bar_slots) + pattern->bar_slots;
}

void slip_detector_init(slip_detector *self, const estimate *now) {
    *self =
        (slip_detector){.next_bar_slot = next_bar_line(&now->leader->groove), .judged = now->line};
}

static void read_bar(const groove *pattern, int end_slot, bar_strokes *bar) {
    bar->count = 0;
    for (int slot = 0; slot < pattern->bar_slots; slot++)
        for (int v = 0; v < TEMPLATE_VOICES; v++)
            if (groove_played(pattern, end_slot - pattern->bar_slots + slot) >> v & 1) {
                bar->slots[bar->count] = slot;
                bar->voices[bar->count++] = v;
            }
}

static void learn(slip_detector *self, const bar_strokes *bar, int bar_slots) {
    float share = larger(TEMPLATE_PER_BAR, 1 / (float)++self->bars_learnt);
    for (int slot = 0; slot < bar_slots; slot++)
        for (int v = 0; v < TEMPLATE_VOICES; v++)
            self->bar_template[slot][v] = larger(self->bar_template[slot][v] * (1 - share), 1e-6f);
    for (int i = 0; i < bar->count; i++)
        self->bar_template[bar->slots[i]][bar->voices[i]] += share;
}

/* The cosine between the template and the bar, for each rotation of the bar. */
static void match(const slip_detector *self, const bar_strokes *bar, int bar_slots, float *fits) {
    float power = 0;
    for (int slot = 0; slot < bar_slots; slot++)
        for (int v = 0; v < TEMPLATE_VOICES; v++)
            power += self->bar_template[slot][v] * self->bar_template[slot][v];
    for (int rotation = 0; rotation < bar_slots; rotation++) {
        float sum = 0;
        for (int i = 0; i < bar->count; i++)
            sum += self->bar_template[(bar->slots[i] + rotation) % bar_slots][bar->voices[i]];
        fits[rotation] = sum / sqrtf(power * (float)bar->count);
    }
}

static int shorter_way(int rotation, int bar_slots) {
    return 2 * rotation > bar_slots ? rotation - bar_slots : rotation;
}

static float tie_cost(const slip_detector *self, int rotation, int bar_slots) {
    int from_comeback = wrapped(rotation - self->comeback_rotation, bar_slots);
    return SMALLER_ROTATION_WINS_BY * (float)abs(shorter_way(rotation, bar_slots)) +
           NEARER_COMEBACK_WINS_BY * (float)abs(shorter_way(from_comeback, bar_slots));
}

/* Judges this bar, adds its fits to the CUSUMs, and returns the rotation that leads. */
static int best_rotation(slip_detector *self, const bar_strokes *bar, int bar_slots) {
    float fits[MAX_BAR_SLOTS], best_score = 0;
    match(self, bar, bar_slots, fits);
    float to_beat = larger(fits[0] + LEAST_LEAD, LEAST_FIT);
    int best = 0;
    for (int rotation = 1; rotation < bar_slots; rotation++) {
        self->cusum[rotation] = larger(self->cusum[rotation] + fits[rotation] - to_beat, 0);
        float score = self->cusum[rotation] - tie_cost(self, rotation, bar_slots);
        if (score > best_score) {
            best_score = score;
            best = rotation;
        }
    }
    if (self->cusum[best] >= SUSPECTED_AT)
        self->fit = FIT_ELSEWHERE;
    else if (fits[0] >= RECOGNISED_FIT)
        self->fit = FIT_RECOGNISED;
    return best;
}

void slip_detector_mark_comeback(slip_detector *self, const groove *pattern) {
    self->comeback_rotation = wrapped(-pattern->slot, pattern->bar_slots);
    self->rested = true;
}

static double beats_gained(timeline before, timeline now) {
    double beats_per_s = (before.beats_per_s + now.beats_per_s) / 2;
    return now.beat - before.beat - (now.seconds - before.seconds) * beats_per_s;
}

static void trust_count(slip_detector *self) {
    self->gained_beats = 0;
    self->rested = false;
}

static slip believe_rotation(slip_detector *self, int rotation, int bar_slots) {
    int slots = shorter_way(rotation, bar_slots);
    double beats = (double)slots / PLACES;
    slip found = {slots,
                  !self->rested && fabs(self->gained_beats) < fabs(self->gained_beats + beats)};
    trust_count(self);
    memset(self->cusum, 0, sizeof self->cusum);
    self->comeback_rotation = 0;
    self->judged.beat += beats;
    self->next_bar_slot += bar_slots; /* the present bar is half in each count */
    return found;
}

slip slip_detector_update(slip_detector *self, const estimate *now, slip_risk *risk) {
    const groove *pattern = &now->leader->groove;
    if (pattern->slot < self->next_bar_slot)
        return (slip){0};
    self->next_bar_slot = next_bar_line(pattern);
    bar_strokes bar;
    read_bar(pattern, self->next_bar_slot - pattern->bar_slots, &bar);
    bool was_risky = slip_risk_end_bar(risk);
    self->fit = FIT_UNCLEAR;
    self->in_doubt |= was_risky;
    if (was_risky)
        return (slip){0};
    if (self->in_doubt)
        self->gained_beats += beats_gained(self->judged, now->line);
    self->in_doubt = false;
    self->judged = now->line;
    if (bar.count < FEWEST_STROKES)
        return (slip){0};

    bool knows_song = (float)self->bars_learnt >= FEWEST_BARS_LEARNT;
    int rotation = knows_song ? best_rotation(self, &bar, pattern->bar_slots) : 0;
    if (self->fit != FIT_ELSEWHERE) {
        learn(self, &bar, pattern->bar_slots);
        slip_risk_count_good_bar(risk);
    }
    if (rotation == 0 || self->fit == FIT_RECOGNISED)
        trust_count(self);
    if (self->cusum[rotation] < (slip_risk_is_raised(risk) ? BELIEVED_IF_RISKY_AT : BELIEVED_AT))
        return (slip){0};
    return believe_rotation(self, rotation, pattern->bar_slots);
}
