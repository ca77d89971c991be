/* Recognises the backing track when it bleeds into the pickups.
 *
 * It arrives a little after the clock that played it. Followed through a rest, it would slow the
 * clock, and so itself, without end. It is faint, and it keeps the same distance from the clock's
 * sixteenths far more exactly than a drummer can. A backing that people played is less exact, but
 * it still gives itself away by being late every time. */
#ifndef BEATSYNC_ECHO_H
#define BEATSYNC_ECHO_H

#include "stroke.h"
#include "timeline.h"

enum { ECHOES_KEPT = 8 };

typedef struct {
    double sixteenths_per_beat;
    float loud[2];       /* the envelopes of kick and snare, which no echo moves */
    float echo_strength; /* of the latest, if no firm stroke has come since */
    double last_firm_beat, last_echo_s;
    double late_s[ECHOES_KEPT]; /* of the latest faint strokes, after a sixteenth */
    int faint_strokes;
} echo_detector;

void echo_detector_init(echo_detector *self, const bs_song *song);

/* True if the stroke is the backing's. `clock` is the timeline that the DAW plays. */
bool echo_detector_hear(echo_detector *self, stroke played, timeline clock);

#endif
