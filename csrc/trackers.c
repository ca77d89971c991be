#include "trackers.h"

#include "papers/papers.h"

static const tracker_methods *const TRACKERS[] = {
    [BS_TRACKER_RIVALS] = &rivals_tracker,
    [BS_TRACKER_BEATSYNC] = &beatsync_tracker,
    [BS_TRACKER_BKEEPER] = &bkeeper_tracker,
    [BS_TRACKER_DAVIES] = &davies_tracker,
};
enum { TRACKER_COUNT = sizeof TRACKERS / sizeof *TRACKERS };

const tracker_methods *tracker_of_kind(bs_tracker_kind kind) {
    return (unsigned)kind < TRACKER_COUNT ? TRACKERS[kind] : NULL;
}

size_t largest_tracker_bytes(void) {
    size_t bytes = 0;
    for (int kind = 0; kind < TRACKER_COUNT; kind++)
        if (TRACKERS[kind]->state_bytes > bytes)
            bytes = TRACKERS[kind]->state_bytes;
    return bytes;
}
