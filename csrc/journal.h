/* What the transport was given, and in which step, kept until the caller reads it. */
#ifndef BEATSYNC_JOURNAL_H
#define BEATSYNC_JOURNAL_H

#include "beatsync.h"

enum { JOURNAL_CAPACITY = 256 };

typedef struct {
    bs_entry entries[JOURNAL_CAPACITY];
    int first, count;
} journal;

/* When it is full, the newest entry becomes the mark of all that did not fit. */
static inline void journal_add(journal *self, bs_entry entry) {
    if (self->count < JOURNAL_CAPACITY)
        self->entries[(self->first + self->count++) % JOURNAL_CAPACITY] = entry;
    else
        self->entries[(self->first + self->count - 1) % JOURNAL_CAPACITY].kind = BS_ENTRY_LOST;
}

static inline bool journal_take(journal *self, bs_entry *entry) {
    if (self->count == 0)
        return false;
    *entry = self->entries[self->first];
    self->first = (self->first + 1) % JOURNAL_CAPACITY;
    self->count--;
    return true;
}

#endif
