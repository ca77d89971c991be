/* Finds one bar of even taps.
 *
 * After each tap, the count is the longest even run of taps that ends with it. So a stray hit or an
 * uneven try needs no undoing: it just is not part of the run that follows. But when the
 * drummer counts straight on from a spoilt bar, the new count begins at the bar line. */
#ifndef BEATSYNC_COUNT_IN_H
#define BEATSYNC_COUNT_IN_H

#include "stroke.h"
#include "timeline.h"

enum { TAPS_KEPT = 2 * BS_MAX_COUNT_TAPS };

typedef struct {
    bs_song song;
    double tap_s[TAPS_KEPT]; /* newest first */
    float tap_strength[TAPS_KEPT];
    int taps_heard;

    int taps_counted;
    int taps_needed;
    double lapses_s; /* the count is void if no tap comes before this */
    timeline line;   /* through the coming downbeat; set once two taps are counted */
} count_in;

void count_in_init(count_in *count, const bs_song *song);

/* True if this tap completes the bar. */
bool count_in_tap(count_in *count, double seconds, float strength);

int count_in_progress(const count_in *count, double seconds);

#endif
