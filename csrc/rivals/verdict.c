#include "verdict.h"

#include <math.h>

#include "numeric.h"

static const double AGREE_WITHIN_BEATS = 0.15;
static const double BLEND_WITHIN_BEATS = 0.6; /* wider: between close rivals, stay near to both */
static const double DISSENT_COST_PER_BEAT = 0.8;
static const double SLOPE_LASTS_BEATS = 2.5;
static const double STEEPEST_SLOPE = 0.05;
enum { LEADERS_TRIED = 6 };

static double weight_near(const beam *rivals, const double *beats, double beat) {
    double weight = 0;
    for (int i = 0; i < rivals->count; i++)
        weight += fabs(beats[i] - beat) < AGREE_WITHIN_BEATS ? rivals->rivals[i]->weight : 0;
    return weight;
}

verdict verdict_of(const beam *rivals, double seconds) {
    double beats[MAX_RIVALS];
    for (int i = 0; i < rivals->count; i++)
        beats[i] = timeline_beat_at(pulse_line(&rivals->rivals[i]->pulse), seconds);

    verdict result = {.line = {.seconds = seconds}};
    double leading_beat = 0;
    for (int i = 0; i < rivals->count && i < LEADERS_TRIED; i++) {
        double weight = weight_near(rivals, beats, beats[i]);
        if (weight > result.agreement) {
            result.agreement = weight;
            result.leader = rivals->rivals[i];
            leading_beat = beats[i];
        }
    }

    double total = 0, ahead = 0;
    for (int i = 0; i < rivals->count; i++) {
        const pulse *beat = &rivals->rivals[i]->pulse;
        double weight = rivals->rivals[i]->weight, apart = beats[i] - leading_beat;
        if (fabs(apart) >= BLEND_WITHIN_BEATS)
            continue;
        total += weight;
        ahead += weight * apart;
        result.line.beats_per_s += weight / beat->period_s;
        result.period_slope +=
            weight * pulse_period_slope(beat, &rivals->model->pulse) / beat->period_s;
    }
    result.line.beat = leading_beat + ahead / total;
    result.line.beats_per_s /= total;
    result.period_slope = clamp(result.period_slope / total, -STEEPEST_SLOPE, STEEPEST_SLOPE);
    return result;
}

void verdict_favour(const verdict *self, beam *rivals, double seconds) {
    double beats = clamp((seconds - self->line.seconds) * self->line.beats_per_s, 0, 1);
    float kept = (float)(1 / (1 + DISSENT_COST_PER_BEAT * beats));
    for (int i = 0; i < rivals->count; i++) {
        rival *each = rivals->rivals[i];
        double beat = timeline_beat_at(pulse_line(&each->pulse), self->line.seconds);
        if (fabs(beat - self->line.beat) >= AGREE_WITHIN_BEATS)
            each->weight *= kept;
    }
}

timeline verdict_line_at(const verdict *self, double seconds) {
    double beats = (seconds - self->line.seconds) * self->line.beats_per_s;
    double sloped_beats = clamp(beats, 0, SLOPE_LASTS_BEATS);
    double slowing = self->period_slope * sloped_beats;
    return (timeline){seconds, self->line.beat + beats - slowing * (beats - sloped_beats / 2),
                      self->line.beats_per_s * (1 - slowing)};
}
