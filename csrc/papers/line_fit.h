/* BeatSync's Input Beat Detector (4.2.3).
 *
 * Each onset is given the nearest sub beat on the present line. The line is then fitted afresh, by
 * weighted least squares, through the onsets of the last few beats. Accurate onsets, kicks and
 * onsets on the beat weigh most. */
#ifndef BEATSYNC_LINE_FIT_H
#define BEATSYNC_LINE_FIT_H

#include "papers.h"
#include "settings.h"

enum { LINE_FIT_ONSETS = 128 }; /* in a long roll the oldest leave the window early */

typedef struct {
    double seconds;
    double beat;
    double weight;
} placed_onset;

typedef struct {
    const beatsync_settings *settings;
    int beat_division;
    bool in_eighths;
    timeline line;
    placed_onset onsets[LINE_FIT_ONSETS]; /* a ring; unused places weigh nothing */
    size_t next;
} line_fit;

void line_fit_begin(line_fit *fit, const beatsync_settings *settings, const bs_song *song,
                    timeline counted);
void line_fit_hear(line_fit *fit, stroke played);

#endif
