/* Hears a run of taps as beats, eighths or half time, and says how much of a count it is. */
#ifndef BEATSYNC_READING_H
#define BEATSYNC_READING_H

#include "taps.h"

static const double AT_EXPECTED = 1.085; /* a count this near, as a ratio, is at the song's tempo */

/* A hesitant count is whole, unless the taps go on. */
typedef enum { COUNT_SHORT, COUNT_HESITANT, COUNT_SURE } completeness;

typedef struct {
    double taps_per_beat;
    int needed, counted;
    completeness is;
} reading;

static inline int taps_in_count(const bs_song *song) {
    return song->count_taps ? song->count_taps : song->beats_per_bar;
}

/* The run must have at least two taps. */
reading reading_of(const bs_song *song, const tap_run *run);

#endif
