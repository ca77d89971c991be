/* Holds tonight's playing against the rehearsals, bar by bar. Only a learnt song uses it.
 *
 * The leading hypothesis puts each stroke in a slot of the song. Each finished bar then says how
 * familiar the song is (rehearsed.h), and where in it the band is (locator.h). */
#ifndef BEATSYNC_RECALL_H
#define BEATSYNC_RECALL_H

#include "locator.h"
#include "rehearsed.h"
#include "rivals/groove.h"

typedef struct {
    rehearsed rehearsed;
    locator locator;
    played_bar bar;
    int first_known_slot; /* the hypotheses' earlier slots stood for other slots of the song */
    count_doubt doubt;
} recall;

void recall_init(recall *self, const bs_song *song);

/* Before each stroke: the song's slot is the hypotheses' plus `offset_slots`. */
void recall_place(recall *self, const groove *pattern, int offset_slots);

/* The clock has gone to another bar, so all that was heard so far was somewhere else. */
void recall_forget_place(recall *self);

/* After each stroke, with the leader's groove. Returns the slots to add to the count: nearly always
 * 0. */
int recall_hear(recall *self, const bs_song *song, const groove *pattern);

#endif
