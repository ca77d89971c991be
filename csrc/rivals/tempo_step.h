/* A sequential likelihood ratio test for a sudden change of tempo.
 *
 * The tempo filter follows a tempo that bends, but a step of a fifth looks to it like a new rhythm.
 * So at each bar line the leading hypothesis is copied at a few other tempos, into a small beam of
 * challengers. Nearly all of them die at the next stroke. They take over only when they have
 * explained the playing far better than the main beam for some beats and on more than one drum, so
 * a fill that happens to fit another tempo for a moment never reaches the clock. */
#ifndef BEATSYNC_TEMPO_STEP_H
#define BEATSYNC_TEMPO_STEP_H

#include "estimate.h"

typedef struct {
    beam challengers;
    double log_odds;     /* of all the challengers against the main beam */
    double led_beats;    /* for how long those odds have been over even */
    unsigned led_voices; /* a bit for each voice that has played meanwhile */
    double bar_line;     /* the beat at which the next challengers will part */
    float old_period_s;  /* the main beam's, at the last bar line at which it led */
} step_detector;

void step_detector_init(step_detector *self, const estimate *now, const hypothesis_model *model);

/* Call before the main beam hears a stroke at `seconds`, with the estimate from the one before. */
void step_detector_challenge(step_detector *self, const estimate *before, double seconds);

/* Call after it has, with what it returned. True if the challengers should take over. */
bool step_detector_hear(step_detector *self, observation played, double main_log_likelihood,
                        double gap_beats);

#endif
