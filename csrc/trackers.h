/* The table of trackers. */
#ifndef BEATSYNC_TRACKERS_H
#define BEATSYNC_TRACKERS_H

#include "tracker.h"

/* NULL if there is no such kind. */
const tracker_methods *tracker_of_kind(bs_tracker_kind kind);

size_t largest_tracker_bytes(void);

#endif
