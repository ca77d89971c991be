/* The moments from which a song can be played again.
 *
 * Between songs the clock runs on, so a song depends on where the clock was and how fast it went.
 * Trackers begin afresh. So once the count-in, the listener and the detection function are empty,
 * four numbers are the whole state of an armed transport. */
#ifndef BEATSYNC_ORIGIN_H
#define BEATSYNC_ORIGIN_H

#include "transport.h"

void transport_forget_strokes(transport *self);

/* While armed, drops strokes too old to be part of any start. True if that makes an origin. */
bool transport_forget_if_quiet(transport *self);

bs_origin transport_origin(const transport *self);

/* Arms it as it was at `origin`. False, and no change, if no transport could have been there. */
bool transport_resume(transport *self, const bs_origin *origin, double now_s);

#endif
