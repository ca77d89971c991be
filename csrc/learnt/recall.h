/* Holds tonight's playing against the rehearsals, bar by bar. Only a learnt song uses it.
 *
 * The leading hypothesis puts each stroke in a slot of the song. Each finished bar then says how
 * familiar the song is (rehearsed.h), and where in it the band is (locator.h). */
#ifndef BEATSYNC_RECALL_H
#define BEATSYNC_RECALL_H

#include "locator.h"
#include "rehearsed.h"

typedef struct {
    rehearsed rehearsed;
    locator locator;
    played_bar bar;
    int calm_bars; /* since the count was last in doubt */
} recall;

void recall_init(recall *self, const bs_song *song);

/* The clock has gone to another bar, so all that was heard so far was somewhere else. */
void recall_forget_place(recall *self);

/* `slot` is the hypotheses'. Returns how many slots to add to their count: nearly always 0. */
int recall_hear(recall *self, const bs_song *song, int slot, voice played, bool in_trouble);

#endif
