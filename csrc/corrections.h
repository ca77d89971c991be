/* What the footswitches do to a song that is playing: realign the bar, nudge, hold and follow.
 *
 * A correction is an offset between the tracker and the clock, which the tracker never sees and so
 * cannot undo. */
#ifndef BEATSYNC_CORRECTIONS_H
#define BEATSYNC_CORRECTIONS_H

#include "transport.h"

void correct_by_foot(transport *self, bs_command command, double seconds);

#endif
