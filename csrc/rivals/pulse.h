/* When the beats fall: a Kalman filter over the drummer's time and tempo.
 *
 * The state is the time of one position, the beat period, a passing sway in the period, and the
 * period's slope. Nobody says whether this band holds its tempo, drifts, swells and comes back, or
 * lurches, so four filters run side by side, one for each mood, weighted by how well they predict
 * and leaking into each other (the interacting multiple model filter of Blom and Bar-Shalom). */
#ifndef BEATSYNC_PULSE_H
#define BEATSYNC_PULSE_H

#include "grid.h"
#include "timeline.h"

enum { MOODS = 4 };
typedef float per_mood __attribute__((vector_size(MOODS * sizeof(float))));

/* Spreads are standard deviations, as shares of the period, gathered over one beat. */
typedef struct {
    per_mood time_spread, period_spread, sway_spread, slope_spread;
    per_mood sway_beats, slope_beats, mood_beats; /* how long each lasts */
    per_mood spring;         /* how hard a sway turns the slope back, each beat */
    per_mood swaying;        /* the odds that slope goes into the sway, and not the period itself */
    per_mood entered, first; /* relative chances of each mood */
    float slow_spread;       /* how all spreads grow with the period */
    float rest_spread;       /* of the period, when the band comes back from a rest */
    float counted_time_spread_s, counted_period_spread;
    float counted_rush; /* a count-in is faster than its song by this share */
} pulse_model;

enum { PULSE_TIME, PULSE_PERIOD, PULSE_SWAY, PULSE_SLOPE, PULSE_STATES };

typedef struct {
    double beat;    /* the position that the state describes */
    double seconds; /* PULSE_TIME counts from here, which keeps it small enough for a float */
    float period_s; /* over all moods, with the sway */
    float shortest_period_s, longest_period_s;
    per_mood chance;
    per_mood mean[PULSE_STATES];
    per_mood covariance[PULSE_STATES][PULSE_STATES];
} pulse;

/* The song that follows a count-in, from halfway between the last tap and the downbeat. */
timeline pulse_line_after_count(const pulse_model *model, timeline counted);

/* `line` is trusted as far as a count-in that ended at its `beat`. */
void pulse_init(pulse *self, const pulse_model *model, timeline line);

/* Carries the state forward to about where the drummer is at `seconds`. */
void pulse_predict(pulse *self, const pulse_model *model, double seconds);

/* For a stroke meant for `beat`, near the present position, and scattered with `variance_s2`: the
 * density of its coming at `seconds`, and the update that follows from it. */
float pulse_density(const pulse *self, double beat, double seconds, float variance_s2);
void pulse_observe(pulse *self, double beat, double seconds, float variance_s2);

timeline pulse_line(const pulse *self);

/* How the period is about to change, in seconds a beat. */
float pulse_period_slope(const pulse *self, const pulse_model *model);

/* Over all moods, between PULSE_TIME and another part of the state. */
float pulse_covariance_with_time(const pulse *self, int part);

#endif
