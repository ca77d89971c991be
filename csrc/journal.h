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
static inline void journal_add(journal *book, bs_entry entry) {
    if (book->count < JOURNAL_CAPACITY)
        book->entries[(book->first + book->count++) % JOURNAL_CAPACITY] = entry;
    else
        book->entries[(book->first + book->count - 1) % JOURNAL_CAPACITY].kind = BS_ENTRY_LOST;
}

static inline bool journal_take(journal *book, bs_entry *entry) {
    if (book->count == 0)
        return false;
    *entry = book->entries[book->first];
    book->first = (book->first + 1) % JOURNAL_CAPACITY;
    book->count--;
    return true;
}

#endif
