/* The tracker's and the follower's numbers for a song that has a chart or has been learnt.
 *
 * A stranger may ramp or step at any time, and the usual numbers hedge for that. In a known song
 * most changes of tempo are announced, so the same models can be both closer and calmer. */
#ifndef BEATSYNC_KNOWN_SONG_H
#define BEATSYNC_KNOWN_SONG_H

#include "follower.h"
#include "rivals/hypothesis.h"

typedef struct {
    hypothesis_model hypothesis;
    follower_model follower;
} known_song_model;

extern const known_song_model KNOWN_SONG_MODEL;

#endif
