/* How a drummer's strokes sit against the grid.
 *
 * Each voice has its own lean, early or late, at each place of the beat, and its own scatter. Both
 * start from what is usual and are learnt through the song. A swung eighth is just a large lean. */
#ifndef BEATSYNC_TOUCH_H
#define BEATSYNC_TOUCH_H

#include "grid.h"
#include "pulse.h"

typedef struct {
    float lean_s[VOICES];
    float scatter_s[VOICES];
    float scatter_ratio[SUBDIVISIONS];
    float lean_spread_s[SUBDIVISIONS]; /* between drummers */
    float lean_spread_ratio[VOICES];
    float slow_scatter;    /* how scatter grows with the period */
    float soft_scatter;    /* the share by which it grows from a loud stroke to a silent one */
    float hurried_scatter; /* the same, for a stroke on the heels of another on that drum */
    float novel_scatter;   /* the same, in a fill */
    float shared_scatter;  /* the ratio for a second voice in a slot, which says little new */
    float loose_odds, loose_scatter;     /* now and then a stroke scatters this many times as far */
    float lean_strokes, scatter_strokes; /* how long each is remembered */
} touch_model;

/* A stroke as the tracker hears it. */
typedef struct {
    double seconds;
    voice voice;
    float softness; /* 0 for this drum's loud strokes, to 1 */
    float hurry;    /* 1 straight after this drum's last stroke, as in a roll, to 0 */
    float novelty;  /* 0 in a settled groove, to 1; each rival has its own view */
} note;

typedef struct {
    bool compound;
    float lean_s[PLACES][VOICES];
    float lean_known[PLACES][VOICES]; /* the share of the spread that has been learnt away */
    float scatter_excess[VOICES];     /* this drummer's variance over the usual, less 1 */
} touch;

typedef struct {
    float lean_s;
    float scatter_s2, lean_doubt_s2; /* variances */
} placing;

void touch_init(touch *self, bool compound);

placing touch_placing(const touch *self, const touch_model *model, note played, int slot,
                      float period_s);

/* The density of `played` at its time, if it was meant for `slot`. */
float touch_density(const touch_model *model, placing expected, const pulse *beats, note played,
                    int slot);

/* Takes `played` as meant for `slot`, and updates both the touch and the pulse. */
void touch_learn(touch *self, const touch_model *model, pulse *beats, note played, int slot,
                 bool slot_is_shared);

#endif
