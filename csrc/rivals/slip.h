/* Template matching with a cumulative sum (CUSUM) test, to detect that the pattern has moved
 * against the bar.
 *
 * A hypothesis relearns its groove within a few bars, so one that is a beat out soon looks as good
 * as ever. The detector keeps a slower memory: a template of the song's kick and snare over one
 * bar. Each new bar is compared with the template at every rotation, by cosine similarity. If one
 * rotation fits better than the present count bar after bar, its CUSUM passes a threshold, and the
 * pattern has moved by that much. A drummer may also turn it round on purpose, so the threshold is
 * low only while the slip risk is raised (slip_risk.h).
 *
 * Either the count has slipped, or the band has played a short or a long bar, which the DAW's
 * project has too. The clock tells which: a count that has kept time since the pattern last fitted
 * is still right. */
#ifndef BEATSYNC_SLIP_H
#define BEATSYNC_SLIP_H

#include "estimate.h"
#include "slip_risk.h"

enum { TEMPLATE_VOICES = 2 }; /* kick and snare */

typedef enum { FIT_UNCLEAR, FIT_RECOGNISED, FIT_ELSEWHERE } pattern_fit;

typedef struct {
    int next_bar_slot; /* the end of the next bar to be judged */
    int bars_learnt;
    pattern_fit fit; /* of the latest bar */
    float bar_template[MAX_BAR_SLOTS][TEMPLATE_VOICES];
    float cusum[MAX_BAR_SLOTS]; /* for each rotation: its lead, summed over recent bars */
    int comeback_rotation;      /* puts the first stroke after the latest rest on the one */
    timeline judged;            /* the estimate at the end of the last bar that was not risky */
    bool in_doubt;              /* a risky bar has come since */
    double gained_beats;        /* on steady time, in risky bars since the pattern last fitted */
    bool rested;                /* in any of those bars */
} slip_detector;

typedef struct {
    int slots; /* to add to the count, for the pattern to fit; nearly always 0 */
    bool is_odd_bar;
} slip;

void slip_detector_init(slip_detector *self, const estimate *now);

/* Call after each stroke. Each bar that it judges also updates `risk`. */
slip slip_detector_update(slip_detector *self, const estimate *now, slip_risk *risk);

/* The latest stroke was the first after a rest, and so probably meant as a downbeat. */
void slip_detector_mark_comeback(slip_detector *self, const groove *pattern);

#endif
