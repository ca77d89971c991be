/* Template matching with a cumulative sum (CUSUM) test, to detect that the count has slipped
 * against the bar.
 *
 * A hypothesis relearns its groove within a few bars, so one that is a beat out soon looks as good
 * as ever. The detector keeps a slower memory: a template of the song's kick and snare over one
 * bar. Each new bar is compared with the template at every rotation, by cosine similarity. If one
 * rotation fits better than the present count bar after bar, its CUSUM passes a threshold, and the
 * count has slipped by that much. A drummer may also turn the pattern round on purpose, so the
 * threshold is low only while the slip risk is raised (slip_risk.h). */
#ifndef BEATSYNC_SLIP_H
#define BEATSYNC_SLIP_H

#include "groove.h"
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
} slip_detector;

void slip_detector_init(slip_detector *self, const groove *pattern);

/* Call after each stroke. Returns the slots to add to the tracker's count, nearly always 0. Each
 * bar that it judges also updates `risk`. */
int slip_detector_update(slip_detector *self, const groove *pattern, slip_risk *risk);

/* The latest stroke was the first after a rest, and so probably meant as a downbeat. */
void slip_detector_mark_comeback(slip_detector *self, const groove *pattern);

#endif
