#include "touch.h"

#include "numeric.h"

static const double TIGHTEST_VARIANCE = 0.25, LOOSEST_VARIANCE = 4; /* over the usual */

void touch_init(touch *self, bool compound) {
    *self = (touch){.compound = compound};
}

placing touch_placing(const touch *self, const touch_model *model, note played, int slot,
                      float period_s) {
    int place = wrapped(slot, PLACES);
    voice v = played.voice;
    subdivision kind = subdivision_of(table_place(place, self->compound));
    float slowness = slowed(model->slow_scatter, period_s);
    float scatter_s = model->scatter_s[v] * model->scatter_ratio[kind] * slowness *
                      (1 + model->soft_scatter * played.softness) *
                      (1 + model->hurried_scatter * played.hurry) *
                      (1 + model->novel_scatter * played.novelty);
    float lean_spread_s = model->lean_spread_s[kind] * model->lean_spread_ratio[v] * slowness;
    return (placing){model->lean_s[v] + self->lean_s[place][v],
                     scatter_s * scatter_s * (1 + self->scatter_excess[v]),
                     lean_spread_s * lean_spread_s * (1 - self->lean_known[place][v])};
}

typedef struct {
    float tight, loose;
} densities;

static float loose_variance_s2(const touch_model *model, placing expected) {
    return expected.scatter_s2 * model->loose_scatter * model->loose_scatter +
           expected.lean_doubt_s2;
}

static densities densities_of(const touch_model *model, placing expected, const pulse *beats,
                              note played, int slot) {
    double beat = (double)slot / PLACES, meant_s = played.seconds - expected.lean_s;
    float tight_share = 1 / (1 + model->loose_odds);
    return (densities){tight_share * pulse_density(beats, beat, meant_s,
                                                   expected.scatter_s2 + expected.lean_doubt_s2),
                       (1 - tight_share) *
                           pulse_density(beats, beat, meant_s, loose_variance_s2(model, expected))};
}

float touch_density(const touch_model *model, placing expected, const pulse *beats, note played,
                    int slot) {
    densities each = densities_of(model, expected, beats, played, slot);
    return each.tight + each.loose;
}

void touch_learn(touch *self, const touch_model *model, pulse *beats, note played, int slot,
                 bool slot_is_shared) {
    placing expected = touch_placing(self, model, played, slot, beats->period_s);
    double beat = (double)slot / PLACES, meant_s = played.seconds - expected.lean_s;
    float late_s = (float)(meant_s - timeline_seconds_at(pulse_line(beats), beat));

    /* The more likely it is a loose stroke, the less it counts. */
    densities each = densities_of(model, expected, beats, played, slot);
    float own_s2 =
        (each.tight + each.loose) / (each.tight / (expected.scatter_s2 + expected.lean_doubt_s2) +
                                     each.loose / loose_variance_s2(model, expected));
    float all_s2 = own_s2 + pulse_covariance_with_time(beats, PULSE_TIME);
    float sharing = slot_is_shared ? model->shared_scatter : 1;
    pulse_observe(beats, beat, meant_s, own_s2 * sharing * sharing);

    /* Leans fade towards the usual, or together they could carry the grid off the beat. */
    float *lean_s = &self->lean_s[wrapped(slot, PLACES)][played.voice];
    float *known = &self->lean_known[wrapped(slot, PLACES)][played.voice];
    float gain = expected.lean_doubt_s2 / all_s2, kept = 1 - 1 / (1 + model->lean_strokes);
    *lean_s = kept * (*lean_s + gain * late_s);
    *known = kept * kept * (*known + gain * (1 - *known));

    float *excess = &self->scatter_excess[played.voice];
    float surprise = (late_s * late_s / all_s2 - 1) * expected.scatter_s2 / all_s2;
    float variance = (1 + *excess) * (1 + surprise / (1 + model->scatter_strokes));
    *excess = (float)clamp(variance, TIGHTEST_VARIANCE, LOOSEST_VARIANCE) - 1;
}
