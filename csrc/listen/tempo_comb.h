/* The beat period of a few seconds of playing, after Davies, Brossier and Plumbley (2005).
 *
 * The strokes' autocorrelation goes through a bank of combs, one for each period, weighted towards
 * the tempos that people tap. Three like answers in a row end this general state. From then on the
 * weighting is a narrow Gaussian around that period, so the answer cannot hop between metrical
 * levels.
 */
#ifndef BEATSYNC_TEMPO_COMB_H
#define BEATSYNC_TEMPO_COMB_H

#include "rivals/observation.h"

enum { LAG_BINS = 600 };

typedef struct {
    double expected_period_s; /* 0 when not known */
    double period_s;
    int like_answers;
    double span_s;
    float autocorrelation[LAG_BINS];
} tempo_comb;

void tempo_comb_init(tempo_comb *self, const bs_song *song);

/* Takes the latest observations, at least two. True in the second state, once the period has
 * settled. */
bool tempo_comb_update(tempo_comb *self, const observation *observations, int count);

/* The strongest period within a few per cent of `period_s`. */
double tempo_comb_peak_near(const tempo_comb *self, double period_s);

#endif
