/* What has been learnt of one drum: how loud it is played, and when it was last struck.
 *
 * The loud level scales every strength, and anything far below it is bleed. It follows the loud
 * strokes, takes two of them to rise far, and gives way in a pause, after which the gain or the
 * song may be another. */
#ifndef BEATSYNC_DRUM_H
#define BEATSYNC_DRUM_H

#include "stroke.h"

typedef struct {
    bs_drum name;
    float loud;        /* 0 until the first stroke */
    float unconfirmed; /* the latest stroke above `loud` */
    double loud_s;     /* when a stroke last came near `loud` */
    double faded_s;    /* the time up to which `loud` has faded */
    float last_size;
    double last_s;
} drum_state;

void drum_init(drum_state *self, bs_drum name);

/* Brings the loud level up to `now_s`. No drum has been struck since `pause_began_s`. */
void drum_fade(drum_state *self, double now_s, double pause_began_s);

/* True if a rise of this size is too soft, or too soon after a greater one, to be a stroke. */
bool drum_ignores(const drum_state *self, double seconds, float size);

/* True if this is well short of the drum's loud strokes. */
bool drum_finds_soft(const drum_state *self, float size);

stroke drum_strike(drum_state *self, double seconds, float size);

#endif
