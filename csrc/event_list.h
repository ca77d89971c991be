/* The events of one period, in the order in which they happened. */
#ifndef BEATSYNC_EVENT_LIST_H
#define BEATSYNC_EVENT_LIST_H

#include "beatsync.h"

/* The longest period is 258 steps. Each may bring a tick and two strokes, and each of the 128
 * queued inputs two events more. */
enum { EVENT_LIST_CAPACITY = 1152 };

typedef struct {
    size_t count;
    bs_event events[EVENT_LIST_CAPACITY];
} event_list;

static inline void event_list_add(event_list *list, bs_event event) {
    if (list->count < EVENT_LIST_CAPACITY)
        list->events[list->count++] = event;
}

#endif
