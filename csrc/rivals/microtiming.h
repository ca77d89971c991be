/* The measurement model for a stroke's time: a learnt bias, plus noise from a mixture of two
 * Gaussians.
 *
 * Each voice has its own bias, early or late, at each place of the beat. A scalar Kalman filter
 * learns each bias through the song, and a swung eighth is simply a large one. Each voice also has
 * its own scatter, which is a standard deviation that adapts to recent errors. Both start from
 * values fitted to real drummers. The mixture's wider Gaussian stands for outliers, so that one
 * badly timed stroke moves the tempo filter only a little. */
#ifndef BEATSYNC_MICROTIMING_H
#define BEATSYNC_MICROTIMING_H

#include "grid.h"
#include "observation.h"
#include "tempo_filter.h"

typedef struct {
    float bias_s[VOICES];
    float scatter_s[VOICES];
    float scatter_ratio[SUBDIVISIONS];
    float bias_spread_s[SUBDIVISIONS]; /* between drummers */
    float bias_spread_ratio[VOICES];
    float slow_scatter;    /* how scatter grows with the period */
    float soft_scatter;    /* the share by which it grows from a loud stroke to a silent one */
    float hurried_scatter; /* the same, for a stroke straight after another on that drum */
    float novel_scatter;   /* the same, in a fill */
    float shared_scatter;  /* the ratio for a second voice in a slot, which says little new */
    float outlier_odds, outlier_scatter; /* an outlier scatters this many times as far */
    float novel_outliers;                /* the share by which their odds grow in a fill */
    float bias_strokes, scatter_strokes; /* how long each is remembered */
} microtiming_model;

typedef struct {
    bool compound;
    float bias_s[PLACES][VOICES];
    float bias_known[PLACES][VOICES]; /* the share of the bias's first variance that is gone */
    float scatter_excess[VOICES];     /* this drummer's variance over the usual, less 1 */
} microtiming;

/* The timing error that is expected of one stroke. */
typedef struct {
    float bias_s;
    float scatter_s2, bias_variance_s2; /* variances */
} timing_error;

void microtiming_init(microtiming *self, bool compound);

timing_error microtiming_predict(const microtiming *self, const microtiming_model *model,
                                 observation played, int slot, float period_s);

/* The density of `played` at its time, if it was meant for `slot`. */
float microtiming_density(const microtiming_model *model, timing_error expected,
                          const tempo_filter *filter, observation played, int slot);

/* Takes `played` as meant for `slot`, and updates both the microtiming and the tempo filter. */
void microtiming_update(microtiming *self, const microtiming_model *model, tempo_filter *filter,
                        observation played, int slot, bool slot_is_shared);

#endif
