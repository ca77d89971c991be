/* B-Keeper's tempo process (3.3.1 and 3.3.2).
 *
 * The interval from a new onset back to each onset of the last two bars is read as a whole number
 * of tatums (eighth notes). The interval that is most accurate and most likely corrects the tatum,
 * if it passes a threshold. The threshold and the window adapt to the drummer's accuracy. */
#ifndef BEATSYNC_TEMPO_PROCESS_H
#define BEATSYNC_TEMPO_PROCESS_H

#include "settings.h"
#include "tatum_grid.h"

enum { TEMPO_ONSETS = 64 }; /* in a long roll the oldest are forgotten early */

typedef struct {
    const bkeeper_settings *settings;
    tatum_grid grid;
    double tatum_s;                /* tau */
    double threshold;              /* theta_tempo */
    double window_s;               /* sigma_tempo */
    double onsets_s[TEMPO_ONSETS]; /* a ring; unused places are infinitely long ago */
    size_t next;
} tempo_process;

/* One row of table 3.1. */
typedef struct {
    double tatums;     /* v */
    double error_s;    /* epsilon */
    double likelihood; /* L_tempo */
    double accuracy;   /* Acc */
} interval_reading;

void tempo_process_begin(tempo_process *tempo, const bkeeper_settings *settings, tatum_grid grid,
                         timeline counted);
interval_reading tempo_process_read(const tempo_process *tempo, double interval_s);

/* Only a `strong` onset, in the sense of the layer function, moves the threshold and the window. */
void tempo_process_hear(tempo_process *tempo, double seconds, bool strong);

#endif
