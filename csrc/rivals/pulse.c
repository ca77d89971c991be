#include "pulse.h"

#include <math.h>

#include "fast_math.h"
#include "numeric.h"

static const float WIDEST_TEMPO_RATIO = 1.7f; /* either way: never half, never double */
static const float FAINTEST_DENSITY = 1e-12f;
static const float MOST_SIGMAS_SQUARED = 60;
static const double SHORTEST_REST_BEATS = 4.5;
static const double LONGEST_REST_BEATS = 64; /* doubt stops growing here; it is total anyway */
enum { MOST_STRIDES = 6 };

#define EACH_PART(i) for (int i = 0; i < PULSE_STATES; i++)

static float total(per_mood values) {
    return (values[0] + values[1]) + (values[2] + values[3]);
}

static float expected(const pulse *self, int part) {
    return total(self->chance * self->mean[part]);
}

/* Moves the mean time into `seconds`, and keeps the tempo within its bounds. */
static void settle(pulse *self) {
    float time_s = expected(self, PULSE_TIME);
    self->seconds += time_s;
    self->mean[PULSE_TIME] -= time_s;
    float period_s = expected(self, PULSE_PERIOD) + expected(self, PULSE_SWAY);
    self->period_s = (float)clamp(period_s, self->shortest_period_s, self->longest_period_s);
    self->mean[PULSE_PERIOD] += self->period_s - period_s;
}

timeline pulse_line_after_count(const pulse_model *model, timeline counted) {
    return (timeline){timeline_seconds_at(counted, -0.5), -0.5,
                      counted.beats_per_s * (1 - model->counted_rush)};
}

void pulse_init(pulse *self, const pulse_model *model, timeline line) {
    float period_s = (float)(1 / line.beats_per_s);
    *self = (pulse){.beat = line.beat,
                    .seconds = line.seconds,
                    .period_s = period_s,
                    .shortest_period_s = period_s / WIDEST_TEMPO_RATIO,
                    .longest_period_s = period_s * WIDEST_TEMPO_RATIO,
                    .chance = model->first / total(model->first)};
    self->mean[PULSE_PERIOD] += period_s;
    self->covariance[PULSE_TIME][PULSE_TIME] += (float)square(model->counted_time_spread_s);
    self->covariance[PULSE_PERIOD][PULSE_PERIOD] +=
        (float)square(model->counted_period_spread * period_s);
}

/* Some of each mood's weight leaves it, is pooled, and is shared out again with its state. */
static void mix_moods(pulse *self, const pulse_model *model, float beats) {
    per_mood leaving = self->chance * beats / (model->mood_beats + beats);
    per_mood arriving = total(leaving) * model->entered / total(model->entered);
    self->chance += arriving - leaving;
    per_mood pool_share = leaving / total(leaving), newcomers = arriving / self->chance;

    per_mood from_pool[PULSE_STATES];
    EACH_PART(i) from_pool[i] = self->mean[i] - total(pool_share * self->mean[i]);
    EACH_PART(i) {
        self->mean[i] -= newcomers * from_pool[i];
        for (int j = 0; j <= i; j++) {
            per_mood own = self->covariance[i][j], apart = from_pool[i] * from_pool[j];
            float pooled = total(pool_share * (own + apart));
            self->covariance[i][j] = self->covariance[j][i] =
                own + newcomers * (pooled - own + (1 - newcomers) * apart);
        }
    }
}

typedef struct {
    float beats;
    per_mood sway_left, slope_left, spring, swaying_share;
} motion;

/* `state` is the mean, or a row or column of the covariance with its parts `apart`. */
static void move(per_mood *state, int apart, const motion *by) {
    per_mood *period = state + PULSE_PERIOD * apart, *sway = state + PULSE_SWAY * apart,
             *slope = state + PULSE_SLOPE * apart;
    *sway *= by->sway_left;
    *slope = *slope * by->slope_left - by->spring * *sway;
    state[PULSE_TIME] += by->beats * (*period + *sway + by->beats / 2 * *slope);
    *period += by->beats * *slope * (1 - by->swaying_share);
    *sway += by->beats * *slope * by->swaying_share;
}

static void stride(pulse *self, const pulse_model *model, float beats) {
    mix_moods(self, model, beats);
    const per_mood spreads[PULSE_STATES] = {model->time_spread, model->period_spread,
                                            model->sway_spread, model->slope_spread};
    float unit_s = self->period_s * slowed(model->slow_spread, self->period_s);
    float scale = beats * unit_s * unit_s;
    EACH_PART(i) self->covariance[i][i] += scale * spreads[i] * spreads[i];

    motion by = {beats, model->sway_beats / (model->sway_beats + beats),
                 model->slope_beats / (model->slope_beats + beats),
                 model->spring * (beats < 1 ? beats : 1 / beats),
                 model->swaying / (1 + model->swaying)};
    move(self->mean, 1, &by);
    per_mood *covariance = (per_mood *)self->covariance;
    EACH_PART(i) move(covariance + i * PULSE_STATES, 1, &by);
    EACH_PART(i) move(covariance + i, PULSE_STATES, &by);
    self->beat += beats;
    settle(self);
}

void pulse_predict(pulse *self, const pulse_model *model, double seconds) {
    double beats = (seconds - self->seconds) / self->period_s;
    if (beats < 0.01)
        return;
    double doubted_beats = fmin(beats, LONGEST_REST_BEATS);
    int strides = doubted_beats < MOST_STRIDES ? (int)doubted_beats + 1 : MOST_STRIDES;
    for (int i = 0; i < strides; i++)
        stride(self, model, (float)(doubted_beats / strides));
    if (beats > SHORTEST_REST_BEATS)
        self->covariance[PULSE_PERIOD][PULSE_PERIOD] +=
            (float)square(model->rest_spread * self->period_s);
    if (beats > LONGEST_REST_BEATS) {
        self->beat += (seconds - self->seconds) / self->period_s;
        self->seconds = seconds;
    }
}

static per_mood lateness_s(const pulse *self, double beat, double seconds) {
    float against_mean_s = (float)(seconds - self->seconds - (beat - self->beat) * self->period_s);
    return against_mean_s - self->mean[PULSE_TIME];
}

static per_mood densities(per_mood late_s, per_mood variance_s2) {
    per_mood sigmas_squared = late_s * late_s / variance_s2, result;
    for (int mood = 0; mood < MOODS; mood++)
        result[mood] = fast_exp(larger(-sigmas_squared[mood], -MOST_SIGMAS_SQUARED) / 2) /
                       sqrtf((float)(2 * PI) * variance_s2[mood]);
    return result + FAINTEST_DENSITY;
}

float pulse_density(const pulse *self, double beat, double seconds, float variance_s2) {
    per_mood spread_s2 = self->covariance[PULSE_TIME][PULSE_TIME] + variance_s2;
    return total(self->chance * densities(lateness_s(self, beat, seconds), spread_s2));
}

void pulse_observe(pulse *self, double beat, double seconds, float variance_s2) {
    per_mood late_s = lateness_s(self, beat, seconds);
    per_mood spread_s2 = self->covariance[PULSE_TIME][PULSE_TIME] + variance_s2;
    self->chance *= densities(late_s, spread_s2);
    self->chance = self->chance / total(self->chance) + FAINTEST_DENSITY;

    per_mood with_time[PULSE_STATES];
    EACH_PART(i) with_time[i] = self->covariance[PULSE_TIME][i];
    EACH_PART(i) {
        per_mood gain = with_time[i] / spread_s2;
        self->mean[i] += gain * late_s;
        EACH_PART(j) self->covariance[i][j] -= gain * with_time[j];
    }
    settle(self);
}

timeline pulse_line(const pulse *self) {
    return (timeline){self->seconds, self->beat, 1 / self->period_s};
}

float pulse_period_slope(const pulse *self, const pulse_model *model) {
    per_mood slope = self->mean[PULSE_SLOPE] * model->slope_beats / (model->slope_beats + 1);
    return total(self->chance * (slope - self->mean[PULSE_SWAY] / (model->sway_beats + 1)));
}

float pulse_covariance_with_time(const pulse *self, int part) {
    per_mood apart = self->mean[PULSE_TIME] * (self->mean[part] - expected(self, part));
    return total(self->chance * (self->covariance[PULSE_TIME][part] + apart));
}
