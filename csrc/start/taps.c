#include "taps.h"

#include <math.h>
#include <string.h>

#include "numeric.h"

static const double RETRIGGER_S = 0.12, RETRIGGER_AMONG_EIGHTHS_S = 0.095;
static const double BOUNCE_S = 0.165, RINGING_S = 0.4;
static const float WEAKER_SHARE = 0.8f;
static const double EVEN_WITHIN_S = 0.022, EVEN_WITHIN_GAPS = 0.03; /* these two add up */
static const double SLOW_TAP_WITHIN_GAPS = 0.15;
static const double SPOILT_BY_GAPS = 1.5, IN_TIME_WITHIN_GAPS = 0.25;

/* One source's taps, newest first. */
typedef struct {
    const tap *taps[TAPS_KEPT];
    int count;
} one_source;

static one_source newest_source(const tap_history *self) {
    one_source own = {.count = 0};
    for (int i = 0; i < self->count; i++)
        if (self->taps[i].source == self->taps[0].source)
            own.taps[own.count++] = &self->taps[i];
    return own;
}

void tap_history_init(tap_history *self, bool counts_eighths) {
    self->count = 0;
    self->counts_eighths = counts_eighths;
    for (int source = 0; source < TAP_SOURCES; source++)
        self->last_s[source] = -INFINITY;
}

static int newest_of(const tap_history *self, int source) {
    for (int i = 0; i < self->count; i++)
        if (self->taps[i].source == source)
            return i;
    return -1;
}

static bool is_aftermath(const tap_history *self, const tap *before, tap heard, bool mid_count) {
    if (before->strength < FAINT_SHARE * heard.strength)
        return false;
    double since_s = heard.seconds - before->seconds;
    if (heard.strength < FAINT_SHARE * before->strength)
        return since_s < RINGING_S || mid_count;
    bool bounced = since_s < BOUNCE_S && heard.strength < WEAKER_SHARE * before->strength;
    double since_any_s = heard.seconds - self->last_s[heard.source];
    return self->counts_eighths ? since_any_s < RETRIGGER_AMONG_EIGHTHS_S
                                : since_any_s < RETRIGGER_S || bounced;
}

bool tap_history_add(tap_history *self, tap heard, bool mid_count) {
    int before = newest_of(self, heard.source);
    bool is_tap = before < 0 || !is_aftermath(self, &self->taps[before], heard, mid_count);
    self->last_s[heard.source] = heard.seconds;
    if (!is_tap)
        return false;
    /* What came before was only noise, or was this tap's grace note. */
    for (; before >= 0 && self->taps[before].strength < FAINT_SHARE * heard.strength;
         before = newest_of(self, heard.source))
        memmove(&self->taps[before], &self->taps[before + 1],
                (size_t)(--self->count - before) * sizeof(tap));
    if (self->count < TAPS_KEPT)
        self->count++;
    memmove(&self->taps[1], &self->taps[0], (size_t)(self->count - 1) * sizeof(tap));
    self->taps[0] = heard;
    return true;
}

/* The least-squares line through the newest `taps` taps; false if they are not even and alike. */
static bool fit_run(const one_source *own, int taps, tap_run *run) {
    double middle = (taps - 1) / 2.0, mean_s = 0, moment = 0, spread = 0;
    *run = (tap_run){.source = own->taps[0]->source, .taps = taps};
    for (int i = 0; i < taps; i++) {
        mean_s += own->taps[i]->seconds / taps;
        moment += (middle - i) * (own->taps[i]->seconds - own->taps[0]->seconds);
        spread += square(middle - i);
        run->strength += own->taps[i]->strength / (float)taps;
    }
    run->gap_s = taps > 1 ? moment / spread : 0;
    run->last_s = mean_s + middle * run->gap_s;
    for (int i = 0; i < taps; i++)
        if (fabs(own->taps[i]->seconds - (run->last_s - i * run->gap_s)) >
            EVEN_WITHIN_S + EVEN_WITHIN_GAPS * run->gap_s)
            return false;
    return own->taps[0]->strength >= FAINT_SHARE * own->taps[taps - 1]->strength;
}

static int slow_taps_before(const one_source *own, const tap_run *run) {
    int end = run->taps;
    while (end < own->count && fabs(own->taps[end - 1]->seconds - own->taps[end]->seconds -
                                    2 * run->gap_s) < SLOW_TAP_WITHIN_GAPS * run->gap_s)
        end++;
    return end - run->taps;
}

static bool is_in_pairs(const one_source *own, int taps) {
    for (int i = 0; i + 1 < taps; i++) {
        bool older_is_strong = (taps - i) % 2 == 0;
        const tap *strong = own->taps[i + older_is_strong], *weak = own->taps[i + !older_is_strong];
        if (weak->strength >= WEAKER_SHARE * strong->strength)
            return false;
    }
    return taps >= 4;
}

tap_run tap_history_run(const tap_history *self) {
    one_source own = newest_source(self);
    tap_run run;
    for (int taps = own.count; !fit_run(&own, taps, &run);)
        taps--;
    run.slow_taps = slow_taps_before(&own, &run);
    run.in_pairs = is_in_pairs(&own, run.taps);
    return run;
}

bool tap_history_drop_spoilt_bar(tap_history *self, const tap_run *run) {
    one_source own = newest_source(self);
    int first = run->taps - 1;
    while (first + 1 < own.count &&
           own.taps[first]->seconds - own.taps[first + 1]->seconds < SPOILT_BY_GAPS * run->gap_s)
        first++;
    int spoilt = first + 1 - run->taps; /* one alone may be a stray */
    double off_gaps = (run->last_s - own.taps[first]->seconds) / run->gap_s - first;
    if (spoilt < 2 || spoilt >= run->taps || fabs(off_gaps) >= IN_TIME_WITHIN_GAPS)
        return false;
    /* The run began inside the spoilt bar, so only that many of its taps are in the new one. */
    self->count = (int)(own.taps[spoilt - 1] - self->taps) + 1;
    return true;
}
