/* Where in a learnt song the band is: Viterbi's algorithm over its bars, and a CUSUM test within
 * one.
 *
 * Each bar that is played is compared with every bar of the rehearsals. A path through the song
 * goes on from bar to bar for nothing, and pays to jump: least to go round a section again or to
 * leave one out, as bands do. Grooves match everywhere, so it is fills, stops and changes of
 * pattern that put one path ahead. The band is heard elsewhere when a path has a clear lead over
 * the clock's own.
 *
 * A count that is out by less than a bar matches no bar at all. So the bar is also compared with
 * the rehearsals at each slot near the clock's place, as slip.h does with tonight's own pattern. */
#ifndef BEATSYNC_LOCATOR_H
#define BEATSYNC_LOCATOR_H

#include "played_bar.h"

typedef struct {
    int next_bar;                  /* the clock's, if it does not move */
    bool was_familiar;             /* the rehearsals have foretold some of tonight's playing well */
    float recognition;             /* a moving average of the leading path's likeness */
    float leads[BS_MAX_SONG_BARS]; /* of the best path that has come to each bar */
    bool
        from_trouble[BS_MAX_SONG_BARS]; /* it parted from the clock's when the count was in doubt */
    float cusum[MAX_BAR_SLOTS + 1];     /* for each slip, from half the longest bar back */

    int bars_ahead;    /* of the clock, where the band is heard; mostly 0 */
    bool is_miscount;  /* that is the clock's fault, not the band's choice */
    int slipped_slots; /* to add to the count; nearly always 0 */
} locator;

/* How many bars have been played since the count was last in doubt. */
typedef struct {
    int bars_since_rest;    /* or since it was mended; only then may it be out by whole bars */
    int bars_since_trouble; /* of any kind */
} count_doubt;

void locator_init(locator *self);

void locator_hear(locator *self, const bs_song *song, const played_bar *bar, count_doubt doubt);

/* Whether the band is playing the song that was learnt. */
bool locator_knows_song(const locator *self);

#endif
