/* The rehearsed pattern as one more clue to what will be played, and how far to trust it tonight.
 *
 * The chance of a stroke is a mixture of the groove's and the rehearsals'. The rehearsals' share is
 * how alike the takes were at that beat, times the song's familiarity tonight. That is a Bayesian
 * estimate: a few levels of it compete to foretell each bar, against tonight's own latest bars, and
 * old evidence fades. So a changed arrangement, or the wrong song, drops out by itself. */
#ifndef BEATSYNC_REHEARSED_H
#define BEATSYNC_REHEARSED_H

#include "played_bar.h"

enum { FAMILIARITY_LEVELS = 5 };

typedef struct {
    bs_rehearsals learnt;
    int offset_slots;  /* the song's slot less the hypotheses' */
    float familiarity; /* 0 to 1 */
    float log_evidence[FAMILIARITY_LEVELS];
    int bars_judged;
    float lately[MAX_BAR_SLOTS][REHEARSED_VOICES]; /* a moving average of tonight's bars */
} rehearsed;

void rehearsed_init(rehearsed *self, const bs_rehearsals *learnt);

/* Mixes the rehearsals into the groove's odds for one of the hypotheses' slots. */
void rehearsed_mix(const rehearsed *self, int slot, float log_odds[VOICE_LANES]);

void rehearsed_judge(rehearsed *self, const played_bar *bar);

/* The first slot of the song, from `slot` on, with a likely kick or snare; or -1 if none is near.
 */
int rehearsed_next_stroke(const bs_rehearsals *learnt, int slot);

#endif
