/* Feature extraction with an envelope follower: turns each stroke into the observation that the
 * tracker uses.
 *
 * An observation has a time and a voice, and says how soft and how hurried the stroke was. Softness
 * is measured against an envelope of that drum's recent strengths, which rises fast and falls
 * slowly, so no level needs setting. A soft snare stroke is given the ghost note's voice. */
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

/* A roll keeps to no grid, but fits one at some tempo or other. */
static inline bool is_in_roll(observation played) {
    return played.hurry > 0.25f;
}

enum { DRUMS = BS_HAT_PEDAL + 1 };

typedef struct {
    float loud[DRUMS]; /* the envelope of each drum's strength */
    double last_s[DRUMS];
} recent_strokes;

void recent_strokes_init(recent_strokes *self);
observation observe_stroke(recent_strokes *self, stroke played);

#endif
