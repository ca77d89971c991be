#include "microtiming.h"

#include "numeric.h"

static const double TIGHTEST_VARIANCE = 0.25, LOOSEST_VARIANCE = 9; /* over the usual */

void microtiming_init(microtiming *self, bool compound) {
    *self = (microtiming){.compound = compound};
}

timing_error microtiming_predict(const microtiming *self, const microtiming_model *model,
                                 observation played, int slot, float period_s) {
    int place = wrapped(slot, PLACES);
    voice v = played.voice;
    subdivision kind = subdivision_of(table_place(place, self->compound));
    float slowness = slowed(model->slow_scatter, period_s);
    float scatter_s = model->scatter_s[v] * model->scatter_ratio[kind] * slowness *
                      (1 + model->soft_scatter * played.softness) *
                      (1 + model->hurried_scatter * played.hurry) *
                      (1 + model->novel_scatter * played.novelty);
    float bias_spread_s = model->bias_spread_s[kind] * model->bias_spread_ratio[v] * slowness;
    return (timing_error){model->bias_s[v] + self->bias_s[place][v],
                          scatter_s * scatter_s * (1 + self->scatter_excess[v]),
                          bias_spread_s * bias_spread_s * (1 - self->bias_known[place][v])};
}

typedef struct {
    float inlier, outlier;
} densities;

static float outlier_variance_s2(const microtiming_model *model, timing_error expected) {
    return expected.scatter_s2 * model->outlier_scatter * model->outlier_scatter +
           expected.bias_variance_s2;
}

static densities densities_of(const microtiming_model *model, timing_error expected,
                              const tempo_filter *filter, observation played, int slot) {
    double beat = (double)slot / PLACES, meant_s = played.seconds - expected.bias_s;
    float inlier_share =
        1 / (1 + model->outlier_odds * (1 + model->novel_outliers * played.novelty));
    return (densities){
        inlier_share * tempo_filter_density(filter, beat, meant_s,
                                            expected.scatter_s2 + expected.bias_variance_s2),
        (1 - inlier_share) *
            tempo_filter_density(filter, beat, meant_s, outlier_variance_s2(model, expected))};
}

float microtiming_density(const microtiming_model *model, timing_error expected,
                          const tempo_filter *filter, observation played, int slot) {
    densities each = densities_of(model, expected, filter, played, slot);
    return each.inlier + each.outlier;
}

void microtiming_update(microtiming *self, const microtiming_model *model, tempo_filter *filter,
                        observation played, int slot, bool slot_is_shared) {
    timing_error expected = microtiming_predict(self, model, played, slot, filter->period_s);
    double beat = (double)slot / PLACES, meant_s = played.seconds - expected.bias_s;
    float late_s = (float)(meant_s - timeline_seconds_at(tempo_filter_line(filter), beat));

    /* The more likely the stroke is an outlier, the less it counts. */
    densities each = densities_of(model, expected, filter, played, slot);
    float own_s2 = (each.inlier + each.outlier) /
                   (each.inlier / (expected.scatter_s2 + expected.bias_variance_s2) +
                    each.outlier / outlier_variance_s2(model, expected));
    float all_s2 = own_s2 + tempo_filter_time_covariance(filter, STATE_TIME);
    float sharing = slot_is_shared ? model->shared_scatter : 1;
    tempo_filter_update(filter, beat, meant_s, own_s2 * sharing * sharing);

    /* Biases fade towards the usual, or together they could carry the grid off the beat. */
    float *bias_s = &self->bias_s[wrapped(slot, PLACES)][played.voice];
    float *known = &self->bias_known[wrapped(slot, PLACES)][played.voice];
    float gain = expected.bias_variance_s2 / all_s2, kept = 1 - 1 / (1 + model->bias_strokes);
    *bias_s = kept * (*bias_s + gain * late_s);
    *known = kept * kept * (*known + gain * (1 - *known));

    float *excess = &self->scatter_excess[played.voice];
    float surprise = (late_s * late_s / all_s2 - 1) * expected.scatter_s2 / all_s2;
    float variance = (1 + *excess) * (1 + surprise / (1 + model->scatter_strokes));
    *excess = (float)clamp(variance, TIGHTEST_VARIANCE, LOOSEST_VARIANCE) - 1;
}
