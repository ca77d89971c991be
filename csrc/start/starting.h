/* How an armed transport comes to cue its song: by a count, by a late start, or by listening. */
#ifndef BEATSYNC_STARTING_H
#define BEATSYNC_STARTING_H

#include "transport.h"

/* Each is for the armed phase, and may end it. */
void starting_hear(transport *self, stroke played);
void starting_tap(transport *self, double seconds);

/* With no count: at the song's own tempo, or else at the last song's. */
void starting_segue(transport *self, double downbeat_s);
void starting_step(transport *self);

#endif
