/* The beat period of a few seconds of playing, after Davies, Brossier and Plumbley (2005).
 *
 * A detection function's autocorrelation goes through a bank of combs, one for each period. In the
 * general state their outputs are weighted towards the tempos that people tap. Three like answers
 * in a row give a context: a narrow Gaussian weighting around that period, under which the answer
 * cannot hop between metrical levels. The work is spread over some 35 steps. */
#ifndef BEATSYNC_TEMPO_COMB_H
#define BEATSYNC_TEMPO_COMB_H

#include "detection_function.h"

enum { COMB_LAGS = 512, COMB_PERIODS = 361 };

typedef struct {
    bs_song song;
    double general_period_s; /* the general state's latest answer */
    int like_answers;        /* how many it has given in a row */

    int lags_done, periods_done;
    double span_s;
    float autocorrelation[COMB_LAGS];
    float resonance[COMB_PERIODS];
} tempo_comb;

void tempo_comb_init(tempo_comb *self, const bs_song *song);

/* Does a step's share of the work on a window, which must not change meanwhile. True when it is
 * done: the calls below then describe that window, until the next call begins on another. */
bool tempo_comb_work(tempo_comb *self, const detection_window *window);

/* Whether the general state's answer may serve as a context. */
bool tempo_comb_is_consistent(const tempo_comb *self);

/* The answer in the context of an earlier one; that one again if nothing resonates. */
double tempo_comb_period_in_context(const tempo_comb *self, double period_s);

/* The strongest period within a few per cent of `period_s`. */
double tempo_comb_peak_near(const tempo_comb *self, double period_s);

/* How alike the window is to itself `lag_s` later, and at that lag's first multiples. For a window
 * whose mean is 1, playing with no beat gives about 1. */
double tempo_comb_tooth(const tempo_comb *self, double lag_s);
double tempo_comb_resonance(const tempo_comb *self, double period_s);

#endif
