#include "tempo_filter.h"

#include <math.h>

#include "fast_math.h"
#include "numeric.h"

static const float WIDEST_TEMPO_RATIO = 1.7f; /* either way: never half, never double */
static const float FAINTEST_DENSITY = 1e-12f;
static const float MOST_SIGMAS_SQUARED = 60;
static const double SHORTEST_REST_BEATS = 4.5;
static const double LONGEST_REST_BEATS = 64; /* the covariance stops growing here */
static const double RESUMED_SPREAD_S = 0.04; /* wide, so that the first stroke sets the time */
enum { MOST_STEPS = 6 };

#define EACH_PART(i) for (int i = 0; i < STATE_SIZE; i++)

static float total(per_mode values) {
    return (values[0] + values[1]) + (values[2] + values[3]);
}

static float mixture_mean(const tempo_filter *self, int part) {
    return total(self->probability * self->mean[part]);
}

/* Moves the mean time into `seconds`, and keeps the tempo within its bounds. */
static void recentre(tempo_filter *self) {
    float time_s = mixture_mean(self, STATE_TIME);
    self->seconds += time_s;
    self->mean[STATE_TIME] -= time_s;
    float period_s = mixture_mean(self, STATE_PERIOD) + mixture_mean(self, STATE_SWAY);
    self->period_s = (float)clamp(period_s, self->shortest_period_s, self->longest_period_s);
    self->mean[STATE_PERIOD] += self->period_s - period_s;
}

void tempo_filter_init(tempo_filter *self, const tempo_model *model, timeline line) {
    float period_s = (float)(1 / line.beats_per_s);
    *self = (tempo_filter){.beat = line.beat,
                           .seconds = line.seconds,
                           .period_s = period_s,
                           .shortest_period_s = period_s / WIDEST_TEMPO_RATIO,
                           .longest_period_s = period_s * WIDEST_TEMPO_RATIO,
                           .probability = model->first / total(model->first)};
    self->mean[STATE_PERIOD] += period_s;
    self->covariance[STATE_TIME][STATE_TIME] += (float)square(model->counted_time_spread_s);
    self->covariance[STATE_PERIOD][STATE_PERIOD] +=
        (float)square(model->counted_period_spread * period_s);
}

/* The IMM mixing step. Some of each mode's probability leaves it, is pooled, and is shared out
 * again together with the pool's mean and covariance. */
static void mix_modes(tempo_filter *self, const tempo_model *model, float beats) {
    per_mode leaving = self->probability * beats / (model->mode_beats + beats);
    per_mode arriving = total(leaving) * model->entered / total(model->entered);
    self->probability += arriving - leaving;
    per_mode pool_share = leaving / total(leaving), newcomers = arriving / self->probability;

    per_mode from_pool[STATE_SIZE];
    EACH_PART(i) from_pool[i] = self->mean[i] - total(pool_share * self->mean[i]);
    EACH_PART(i) {
        self->mean[i] -= newcomers * from_pool[i];
        for (int j = 0; j <= i; j++) {
            per_mode own = self->covariance[i][j], apart = from_pool[i] * from_pool[j];
            float pooled = total(pool_share * (own + apart));
            self->covariance[i][j] = self->covariance[j][i] =
                own + newcomers * (pooled - own + (1 - newcomers) * apart);
        }
    }
}

typedef struct {
    float beats;
    per_mode sway_left, slope_left;
} motion;

/* `state` is the mean, or a row or column of the covariance with its parts `apart`. */
static void move(per_mode *state, int apart, const motion *by) {
    per_mode *period = state + STATE_PERIOD * apart, *sway = state + STATE_SWAY * apart,
             *slope = state + STATE_SLOPE * apart;
    *sway *= by->sway_left;
    *slope *= by->slope_left;
    state[STATE_TIME] += by->beats * (*period + *sway + by->beats / 2 * *slope);
    *period += by->beats * *slope;
}

static void predict_step(tempo_filter *self, const tempo_model *model, float beats) {
    mix_modes(self, model, beats);
    const per_mode spreads[STATE_SIZE] = {model->time_spread, model->period_spread,
                                          model->sway_spread, model->slope_spread};
    float unit_s = self->period_s * slowed(model->slow_spread, self->period_s);
    float scale = beats * unit_s * unit_s;
    EACH_PART(i) self->covariance[i][i] += scale * spreads[i] * spreads[i];

    motion by = {beats, model->sway_beats / (model->sway_beats + beats),
                 model->slope_beats / (model->slope_beats + beats)};
    move(self->mean, 1, &by);
    per_mode *covariance = (per_mode *)self->covariance;
    EACH_PART(i) move(covariance + i * STATE_SIZE, 1, &by);
    EACH_PART(i) move(covariance + i, STATE_SIZE, &by);
    self->beat += beats;
    recentre(self);
}

void tempo_filter_predict(tempo_filter *self, const tempo_model *model, double seconds) {
    double beats = (seconds - self->seconds) / self->period_s;
    if (beats < 0.01)
        return;
    double predicted_beats = fmin(beats, LONGEST_REST_BEATS);
    int steps = predicted_beats < MOST_STEPS ? (int)predicted_beats + 1 : MOST_STEPS;
    for (int i = 0; i < steps; i++)
        predict_step(self, model, (float)(predicted_beats / steps));
    if (beats > SHORTEST_REST_BEATS)
        self->covariance[STATE_PERIOD][STATE_PERIOD] +=
            (float)square(model->rest_spread * self->period_s);
    if (beats > LONGEST_REST_BEATS) {
        self->beat += (seconds - self->seconds) / self->period_s;
        self->seconds = seconds;
    }
}

void tempo_filter_step(tempo_filter *self, const tempo_model *model, double beat, float ratio,
                       float spread) {
    tempo_filter_predict(self, model, timeline_seconds_at(tempo_filter_line(self), beat));
    self->mean[STATE_PERIOD] /= ratio;
    self->covariance[STATE_PERIOD][STATE_PERIOD] += (float)square(spread * self->period_s / ratio);
    recentre(self);
}

void tempo_filter_resume(tempo_filter *self, const tempo_model *model, double beat,
                         double seconds) {
    self->beat = beat;
    self->seconds = seconds;
    self->mean[STATE_TIME] *= 0;
    EACH_PART(i) self->covariance[STATE_TIME][i] = self->covariance[i][STATE_TIME] *= 0;
    self->covariance[STATE_TIME][STATE_TIME] += (float)square(RESUMED_SPREAD_S);
    self->covariance[STATE_PERIOD][STATE_PERIOD] +=
        (float)square(model->rest_spread * self->period_s);
}

static per_mode innovation_s(const tempo_filter *self, double beat, double seconds) {
    float against_mean_s = (float)(seconds - self->seconds - (beat - self->beat) * self->period_s);
    return against_mean_s - self->mean[STATE_TIME];
}

static inline per_mode densities(per_mode late_s, per_mode variance_s2) {
    per_mode sigmas_squared = late_s * late_s / variance_s2, result;
    for (int mode = 0; mode < MODES; mode++)
        result[mode] = fast_exp(larger(-sigmas_squared[mode], -MOST_SIGMAS_SQUARED) / 2) /
                       sqrtf((float)(2 * PI) * variance_s2[mode]);
    return result + FAINTEST_DENSITY;
}

float tempo_filter_density(const tempo_filter *self, double beat, double seconds,
                           float variance_s2) {
    per_mode spread_s2 = self->covariance[STATE_TIME][STATE_TIME] + variance_s2;
    return total(self->probability * densities(innovation_s(self, beat, seconds), spread_s2));
}

void tempo_filter_update(tempo_filter *self, double beat, double seconds, float variance_s2) {
    per_mode late_s = innovation_s(self, beat, seconds);
    per_mode spread_s2 = self->covariance[STATE_TIME][STATE_TIME] + variance_s2;
    self->probability *= densities(late_s, spread_s2);
    self->probability = self->probability / total(self->probability) + FAINTEST_DENSITY;

    per_mode with_time[STATE_SIZE];
    EACH_PART(i) with_time[i] = self->covariance[STATE_TIME][i];
    EACH_PART(i) {
        per_mode gain = with_time[i] / spread_s2;
        self->mean[i] += gain * late_s;
        EACH_PART(j) self->covariance[i][j] -= gain * with_time[j];
    }
    recentre(self);
}

timeline tempo_filter_line(const tempo_filter *self) {
    return (timeline){self->seconds, self->beat, 1 / self->period_s};
}

float tempo_filter_period_slope(const tempo_filter *self, const tempo_model *model) {
    per_mode slope = self->mean[STATE_SLOPE] * model->slope_beats / (model->slope_beats + 1);
    return total(self->probability * (slope - self->mean[STATE_SWAY] / (model->sway_beats + 1)));
}

float tempo_filter_time_covariance(const tempo_filter *self, int part) {
    per_mode apart = self->mean[STATE_TIME] * (self->mean[part] - mixture_mean(self, part));
    return total(self->probability * (self->covariance[STATE_TIME][part] + apart));
}
