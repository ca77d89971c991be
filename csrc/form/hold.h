/* A hold is one beat of unknown length. The song waits after its last tick while the clock runs on,
 * and the band's next loud stroke is the beat that follows. */
#ifndef BEATSYNC_HOLD_H
#define BEATSYNC_HOLD_H

#include "transport.h"

void hold_begin(transport *self, int64_t resume_tick, double seconds);

/* Takes every stroke of the song, to know how loud the drummer plays. */
void hold_hear(transport *self, stroke played);

/* The beat after the hold fell at `seconds`. */
void hold_resume(transport *self, double seconds);

#endif
