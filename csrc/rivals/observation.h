/* Turns strokes into notes: which voice, how soft and how hurried, judged against the drummer's own
 * recent playing so that no level needs setting. */
#ifndef BEATSYNC_OBSERVATION_H
#define BEATSYNC_OBSERVATION_H

#include "grid.h"
#include "stroke.h"

/* What the tracker knows of one stroke. */
typedef struct {
    double seconds;
    voice voice;
    float softness; /* 0 for this drum's loud strokes, to 1 */
    float hurry;    /* 1 straight after this drum's last stroke, as in a roll, to 0 */
    float novelty;  /* 0 in a settled groove, to 1; each hypothesis has its own view */
} observation;

enum { DRUMS = BS_HAT_PEDAL + 1 };

typedef struct {
    float loud[DRUMS]; /* the envelope of each drum's strength */
    double last_s[DRUMS];
} recent_strokes;

void recent_strokes_init(recent_strokes *self);
observation observe_stroke(recent_strokes *self, stroke played);

#endif
