/* BeatSync's Controller (4.2.5).
 *
 * The tempo may change only at fixed intervals. Each change aims the clock in a straight line at
 * the drummer's, to meet it at the first later change that a bounded tempo offset can reach. */
#ifndef BEATSYNC_INTERCEPTION_H
#define BEATSYNC_INTERCEPTION_H

#include "settings.h"
#include "timeline.h"

/* The clock's new beats a second, for a change made at `clock.seconds`. */
double interception_tempo(const beatsync_settings *settings, int beats_per_bar, timeline drummer,
                          timeline clock);

#endif
