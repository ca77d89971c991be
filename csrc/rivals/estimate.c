#include "estimate.h"

#include <math.h>

#include "numeric.h"

static const double AGREE_WITHIN_BEATS = 0.15;
static const double STEEPEST_SLOPE = 0.08;
enum { LEADERS_TRIED = 6 };

static double weight_near(const beam *hypotheses, const double *beats, double beat) {
    double weight = 0;
    for (int i = 0; i < hypotheses->count; i++)
        weight += fabs(beats[i] - beat) < AGREE_WITHIN_BEATS ? hypotheses->alive[i]->weight : 0;
    return weight;
}

estimate estimate_of(const beam *hypotheses, double seconds) {
    double beats[MAX_HYPOTHESES];
    for (int i = 0; i < hypotheses->count; i++)
        beats[i] = timeline_beat_at(tempo_filter_line(&hypotheses->alive[i]->tempo), seconds);

    const estimate_model *model = &hypotheses->model->estimate;
    estimate result = {.line = {.seconds = seconds}, .slope_beats = model->slope_beats};
    double leading_beat = 0;
    for (int i = 0; i < hypotheses->count && i < LEADERS_TRIED; i++) {
        double weight = weight_near(hypotheses, beats, beats[i]);
        if (weight > result.agreement) {
            result.agreement = weight;
            result.leader = hypotheses->alive[i];
            leading_beat = beats[i];
        }
    }

    double total = 0, ahead = 0;
    for (int i = 0; i < hypotheses->count; i++) {
        const tempo_filter *filter = &hypotheses->alive[i]->tempo;
        double weight = hypotheses->alive[i]->weight, apart = beats[i] - leading_beat;
        if (fabs(apart) >= model->blend_beats)
            continue;
        total += weight;
        ahead += weight * apart;
        result.line.beats_per_s += weight / filter->period_s;
        result.period_slope += weight *
                               tempo_filter_period_slope(filter, &hypotheses->model->tempo) /
                               filter->period_s;
    }
    result.line.beat = leading_beat + ahead / total;
    result.line.beats_per_s /= total;
    result.period_slope =
        clamp(model->slope_trust * result.period_slope / total, -STEEPEST_SLOPE, STEEPEST_SLOPE);
    return result;
}

void estimate_favour(const estimate *self, beam *hypotheses, double seconds) {
    double beats = clamp((seconds - self->line.seconds) * self->line.beats_per_s, 0, 1);
    float kept = (float)(1 / (1 + hypotheses->model->estimate.outside_cost_per_beat * beats));
    for (int i = 0; i < hypotheses->count; i++) {
        hypothesis *each = hypotheses->alive[i];
        double beat = timeline_beat_at(tempo_filter_line(&each->tempo), self->line.seconds);
        if (fabs(beat - self->line.beat) >= AGREE_WITHIN_BEATS)
            each->weight *= kept;
    }
}

timeline estimate_line_at(const estimate *self, double seconds) {
    double beats = (seconds - self->line.seconds) * self->line.beats_per_s;
    double sloped_beats = clamp(beats, 0, self->slope_beats);
    double slowing = self->period_slope * sloped_beats;
    return (timeline){seconds, self->line.beat + beats - slowing * (beats - sloped_beats / 2),
                      self->line.beats_per_s * (1 - slowing)};
}
