/* B-Keeper's bar of tatums (eighth notes), which count from 0 at the song's first downbeat. */
#ifndef BEATSYNC_TATUM_GRID_H
#define BEATSYNC_TATUM_GRID_H

#include "papers.h"
#include "timeline.h"

enum { MAX_TATUMS_PER_BAR = 3 * BS_MAX_BEATS_PER_BAR, DOWNBEAT_LAYER = 3 };

typedef struct {
    int per_beat;
    int per_bar;
} tatum_grid;

static inline tatum_grid tatum_grid_of(const bs_song *song) {
    int per_beat = eighths_per_beat(song);
    return (tatum_grid){per_beat, per_beat * song->beats_per_bar};
}

static inline double playable_on(tatum_grid grid, double beats_per_s) {
    return playable_beats_per_s(beats_per_s, grid.per_beat == 1);
}

static inline int tatum_place(tatum_grid grid, int64_t tatum) {
    return (int)((tatum % grid.per_bar + grid.per_bar) % grid.per_bar);
}

/* Equation 5.1, counted in beats so that it holds in compound time too. */
static inline int tatum_layer(tatum_grid grid, int64_t tatum) {
    int place = tatum_place(grid, tatum), layer = 0;
    for (int span = grid.per_beat; layer < DOWNBEAT_LAYER && place % span == 0; span *= 2)
        layer++;
    return layer;
}

#endif
