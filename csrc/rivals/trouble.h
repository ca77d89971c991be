/* Whether the tracker has lately been in trouble: a quarrel among the rivals, or a long rest.
 *
 * Until enough sound bars have passed, the verdict is not favoured and a slip is sooner believed.
 */
#ifndef BEATSYNC_TROUBLE_H
#define BEATSYNC_TROUBLE_H

#include <stdbool.h>

enum { TROUBLE_LASTS_BARS = 16 };

typedef struct {
    bool in_this_bar;
    int bars_left;
} trouble;

static inline bool trouble_is_recent(const trouble *self) {
    return self->in_this_bar || self->bars_left > 0;
}

/* Returns whether the bar had any. */
static inline bool trouble_end_bar(trouble *self) {
    bool had_any = self->in_this_bar;
    if (had_any)
        *self = (trouble){.bars_left = TROUBLE_LASTS_BARS};
    return had_any;
}

static inline void trouble_count_sound_bar(trouble *self) {
    if (self->bars_left > 0)
        self->bars_left--;
}

#endif
