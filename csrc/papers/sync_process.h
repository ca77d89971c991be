/* B-Keeper's synchronisation process (3.3.3 to 3.3.6), with sixteenths and layers (5.1).
 *
 * An onset is matched to the click before or after it, whichever is more accurate and more likely.
 * If it passes a threshold, the click is moved towards it. Very accurate onsets raise the threshold
 * and narrow the window; near misses do the opposite. Only onsets on the current metrical layer or
 * above may do either, so syncopation and fills leave the windows alone. */
#ifndef BEATSYNC_SYNC_PROCESS_H
#define BEATSYNC_SYNC_PROCESS_H

#include "settings.h"
#include "stroke.h"
#include "tatum_grid.h"

typedef struct {
    int64_t tatum;
    double accuracy;
} recorded_onset;

typedef struct {
    const bkeeper_settings *settings;
    tatum_grid grid;
    double threshold; /* theta_sync */
    double window_s;  /* sigma_sync */
    int layer;
    recorded_onset last_strong; /* the latest strong beat that was found */
    int64_t next_due;           /* the first tatum that has not yet gone by */
    recorded_onset pattern[BS_SNARE + 1][MAX_TATUMS_PER_BAR];
} sync_process;

typedef struct {
    bool sixteenth;   /* in the notch: neither process uses it */
    bool strong;      /* on the current layer or above */
    bool synchronise; /* the click should come `delay_s` later */
    double delay_s;   /* delta tau_sync */
} sync_decision;

void sync_process_begin(sync_process *sync, const bkeeper_settings *settings, tatum_grid grid);

/* A kick or snare came when the click track stood at `position`, in tatums. */
sync_decision sync_process_hear(sync_process *sync, bs_drum drum, double position, double tatum_s);

/* The click track has reached `position`: notices a strong beat that did not come. */
void sync_process_pass(sync_process *sync, double position);

#endif
