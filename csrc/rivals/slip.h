/* Notices that the tracker has slipped against the bar.
 *
 * A rival relearns its groove within a few bars, so one that is a beat out soon looks as good as
 * ever. This keeps a slower memory, the song's signature of kick and snare. If bar after bar fits
 * the signature better somewhere else than where it is, the count has slipped by that much. A
 * drummer may also turn the pattern round on purpose, so this is believed quickly only after a
 * stretch in which the tracker was in trouble. */
#ifndef BEATSYNC_SLIP_H
#define BEATSYNC_SLIP_H

#include "groove.h"
#include "trouble.h"

enum { SIGNATURE_VOICES = 2 }; /* kick and snare */

typedef enum { FIT_UNCLEAR, FIT_RECOGNISED, FIT_ELSEWHERE } pattern_fit;

typedef struct {
    int next_bar_slot; /* the end of the next bar to be judged */
    int bars_learnt;
    pattern_fit fit; /* of the latest bar */
    float signature[MAX_BAR_SLOTS][SIGNATURE_VOICES];
    float support[MAX_BAR_SLOTS]; /* for each turn of the bar: its lead, summed over recent bars */
    int comeback_turn;            /* puts the first stroke after the latest rest on the one */
} slip_watch;

void slip_watch_init(slip_watch *self, const groove *pattern);

/* After each note: the slots to add to the tracker's count, nearly always 0. The bars that it
 * judges are counted off `lately`. */
int slip_watch_update(slip_watch *self, const groove *pattern, trouble *lately);

/* The latest note was the first after a rest, and so probably meant as a downbeat. */
void slip_watch_mark_comeback(slip_watch *self, const groove *pattern);

#endif
