/* A phase-locked loop of varying bandwidth, which steers the clock onto the drummer by changing
 * only its speed.
 *
 * The tracker's estimate twitches at every stroke, and a DAW shows each twitch as a tempo. So the
 * follower keeps a tempo of its own, draws it towards the tracker's, and adds a share of the
 * distance between the clock and the drummer. How fast it does both depends on the unrest: the
 * distance and the difference in tempo, now and over the last few bars. With a
 * steady drummer it barely moves, and when the tempo really moves it keeps close. While the tracker
 * is unsure it is slower, so that an estimate which is dropped a moment later never reaches the
 * DAW. */
#ifndef BEATSYNC_FOLLOWER_H
#define BEATSYNC_FOLLOWER_H

#include "tracker.h"

typedef struct {
    float distance_beats, tempo_share; /* either alone makes an unrest of 1 */
    float memory_beats, memory_weight, most_remembered, first_remembered;
    float calm_closing, restless_closing; /* the share of the distance that is closed in a beat */
    float calm_drawing, restless_drawing; /* the same, for the difference in tempo */
    float unsure_closing, unsure_drawing; /* the shares by which each slows at full disagreement */
} follower_model;

extern const follower_model FOLLOWER_MODEL;

typedef struct {
    const follower_model *model;
    double quickness; /* 1 at the middle responsiveness */
    double beats_per_s;
    double remembered_unrest;
    double hurry_beats; /* for how much longer */
} follower;

void follower_init(follower *self, const follower_model *model, double responsiveness,
                   double beats_per_s);

/* Takes that tempo at once, and closes the distance as fast as it can. */
void follower_commit(follower *self, double beats_per_s);

/* The drums are back after a rest or a hold, so the clock may be far out: let it hurry. */
void follower_hurry(follower *self);

/* The clock's beats a second for the next `step_s`. */
double follower_speed(follower *self, timeline clock, belief aim, double step_s);

#endif
