/* Steers the clock onto the drummer by changing only its speed.
 *
 * It plays the drummer's tempo plus a share of the distance between the two, and eases into each
 * new speed. While the tracker is unsure it closes the distance more slowly, so that an estimate
 * which is dropped a moment later never reaches the DAW. */
#ifndef BEATSYNC_FOLLOWER_H
#define BEATSYNC_FOLLOWER_H

#include "tracker.h"

/* The clock's beats a second for the next `step_s`. */
double follower_speed(timeline clock, belief aim, double responsiveness, double step_s);

#endif
