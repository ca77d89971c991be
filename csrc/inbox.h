/* Strokes and commands that wait for their step, so that they act at the same moment whatever the
 * period size, and again in a replay. */
#ifndef BEATSYNC_INBOX_H
#define BEATSYNC_INBOX_H

#include "beatsync.h"

enum { INBOX_CAPACITY = 128 };

typedef struct {
    double due_s;
    bs_entry input; /* a stroke or a command */
} inbox_item;

typedef struct {
    inbox_item items[INBOX_CAPACITY];
    int first, count;
} inbox;

static inline bool inbox_put(inbox *box, inbox_item item) {
    if (box->count == INBOX_CAPACITY)
        return false;
    box->items[(box->first + box->count++) % INBOX_CAPACITY] = item;
    return true;
}

static inline bool inbox_take_due(inbox *box, double seconds, inbox_item *item) {
    if (box->count == 0 || box->items[box->first].due_s > seconds)
        return false;
    *item = box->items[box->first];
    box->first = (box->first + 1) % INBOX_CAPACITY;
    box->count--;
    return true;
}

#endif
