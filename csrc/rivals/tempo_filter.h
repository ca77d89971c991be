/* An interacting multiple model (IMM) Kalman filter, after Blom and Bar-Shalom, for when the beats
 * fall.
 *
 * The state has four parts: the time of one position in the song, the beat period, a passing
 * deviation of the period (the sway), and the period's slope. It is not known beforehand whether a
 * band is exact, steady but loose, drifting, or changing its tempo fast. So four Kalman filters run
 * side by side, one for each of these modes. Each mode's probability follows how well it predicts
 * the strokes, and the modes are mixed before each prediction, so that the band may change from one
 * to another. */
#ifndef BEATSYNC_TEMPO_FILTER_H
#define BEATSYNC_TEMPO_FILTER_H

#include "grid.h"
#include "timeline.h"

enum { MODES = 4 };
/* Aligned as a float, so that a model is a plain run of floats, which is how the fit sees it. */
typedef float per_mode __attribute__((vector_size(MODES * sizeof(float)), aligned(sizeof(float))));

/* The spreads are the process noise: standard deviations over one beat, as shares of the period. */
typedef struct {
    per_mode time_spread, period_spread, sway_spread, slope_spread;
    per_mode sway_beats, slope_beats, mode_beats; /* how long each lasts */
    per_mode entered, first; /* relative chances of each mode: at a switch, and at the start */
    float slow_spread;       /* how all spreads grow with the period */
    float rest_spread;       /* of the period, when the band comes back from a rest */
    float counted_time_spread_s, counted_period_spread;
} tempo_model;

enum { STATE_TIME, STATE_PERIOD, STATE_SWAY, STATE_SLOPE, STATE_SIZE };

typedef struct {
    double beat;    /* the position that the state describes */
    double seconds; /* STATE_TIME counts from here, which keeps it small enough for a float */
    float period_s; /* over all modes, with the sway */
    float shortest_period_s, longest_period_s;
    per_mode probability;
    per_mode mean[STATE_SIZE];
    per_mode covariance[STATE_SIZE][STATE_SIZE];
} tempo_filter;

/* `line` is trusted as far as a count-in that ended at its `beat`. */
void tempo_filter_init(tempo_filter *self, const tempo_model *model, timeline line);

/* Carries the state forward to about where the drummer is at `seconds`. */
void tempo_filter_predict(tempo_filter *self, const tempo_model *model, double seconds);

/* From `beat` on, the tempo is `ratio` times what it was, give or take the share `spread`. */
void tempo_filter_step(tempo_filter *self, const tempo_model *model, double beat, float ratio,
                       float spread);

/* After a hold: `beat` fell at `seconds`, and the tempo is about what it was. */
void tempo_filter_resume(tempo_filter *self, const tempo_model *model, double beat, double seconds);

/* For a stroke meant for `beat`, near the present position, and scattered with `variance_s2`: the
 * density of its coming at `seconds`, and the update that follows from it. */
float tempo_filter_density(const tempo_filter *self, double beat, double seconds,
                           float variance_s2);
void tempo_filter_update(tempo_filter *self, double beat, double seconds, float variance_s2);

timeline tempo_filter_line(const tempo_filter *self);

/* How the period is about to change, in seconds a beat. */
float tempo_filter_period_slope(const tempo_filter *self, const tempo_model *model);

/* Over all modes, between STATE_TIME and another part of the state. */
float tempo_filter_time_covariance(const tempo_filter *self, int part);

#endif
