/* A retriggerable timer, counted in bars, that says whether a slip is likely.
 *
 * The risk is raised when the hypotheses disagree, or after a long rest. It stays raised until
 * RISK_LASTS_BARS good bars have passed. Until then the estimate has no hysteresis, and the slip
 * detector uses its lower threshold. */
#ifndef BEATSYNC_SLIP_RISK_H
#define BEATSYNC_SLIP_RISK_H

#include <stdbool.h>

enum { RISK_LASTS_BARS = 16 };

typedef struct {
    bool in_this_bar;
    int bars_left;
} slip_risk;

static inline bool slip_risk_is_raised(const slip_risk *self) {
    return self->in_this_bar || self->bars_left > 0;
}

/* Returns whether the risk was raised in this bar. */
static inline bool slip_risk_end_bar(slip_risk *self) {
    bool was_risky = self->in_this_bar;
    if (was_risky)
        *self = (slip_risk){.bars_left = RISK_LASTS_BARS};
    return was_risky;
}

static inline void slip_risk_count_good_bar(slip_risk *self) {
    if (self->bars_left > 0)
        self->bars_left--;
}

#endif
