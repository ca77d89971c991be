/* What the core asks of a tracker. Its state is `state_bytes` of memory that the core owns. */
#ifndef BEATSYNC_TRACKER_H
#define BEATSYNC_TRACKER_H

#include "listen/detection_function.h"
#include "stroke.h"
#include "timeline.h"

struct listener;

typedef struct {
    timeline drummer;
    double confidence;   /* 0 to 1: that `drummer` is on the right beat */
    double disagreement; /* 0 to 1: how likely it is that the next strokes will overturn it */

    /* Of a learnt song. */
    double familiarity;     /* 0 to 1: how well the rehearsals have foretold tonight's playing */
    int bars_ahead; /* how much further on in the song the band is heard; mostly 0 */
    bool is_miscount; /* that is the clock's fault, not the band's choice */
} belief;

typedef struct {
    size_t state_bytes;

    /* A song begins. `counted` is the count-in's line through beat 0, which is still to come; its
     * taps fell on beats -beats_per_bar to -1. */
    void (*begin)(void *state, const bs_song *song, timeline counted);

    /* A stroke, in time order to within a few milliseconds. `clock` is the machine's timeline. */
    void (*hear)(void *state, stroke played, timeline clock);

    /* Where the drummer is, as seen at `seconds`. Called every step, so it must be cheap. */
    belief (*believe)(const void *state, double seconds);

    /* Optional, for a tracker that works from the audio itself. Called every step from the cue on.
     */
    void (*study)(void *state, const detection_function *heard, double now_s);

    /* Optional: a controller of the tracker's own, used in place of the follower. Called every
     * step from beat 0 on, with `clock.seconds` the present; returns the clock's beats a second. */
    double (*steer)(void *state, timeline clock);

    /* Optional: the drummer has corrected the clock by foot, so make no correction of your own. */
    void (*defer)(void *state);

    /* Optional, in place of `begin` when the listener has found the beat: carry on from what it has
     * learnt, counting beats as it does. */
    void (*take_over)(void *state, const struct listener *from);

    /* Optional, for a song with a form (form/route.h). From `beat` on, the tempo is less sure by
     * the share `spread`. A tracker that has this is given warped time (form/time_warp.h). */
    void (*doubt_tempo)(void *state, double beat, double spread);

    /* The bar has ended early, so count `beats` further on. */
    void (*skip)(void *state, double beats);

    /* After a hold, `beat` probably fell at `seconds`. Without this, the tracker begins anew. */
    void (*resume)(void *state, double seconds, double beat);

    /* Before each stroke: the song's beat is the tracker's plus `offset_beats`. */
    void (*place)(void *state, double offset_beats);

    /* The clock has moved to another bar of the song. */
    void (*forget_place)(void *state);
} tracker_methods;

extern const tracker_methods rivals_tracker;

#endif
