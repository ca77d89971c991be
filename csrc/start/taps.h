/* The latest strokes as possible taps of a count, and the even run that ends with the newest.
 *
 * A run is on one drum. It is the longest that is even, so a stray hit or an uneven try needs no
 * undoing: it just is not part of the run that follows. But when the drummer counts straight on
 * from a spoilt bar, the new count begins at the bar line. */
#ifndef BEATSYNC_TAPS_H
#define BEATSYNC_TAPS_H

#include "stroke.h"

enum { TAPS_KEPT = 64 };
enum { FOOTSWITCH = BS_HAT_PEDAL + 1, TAP_SOURCES };

static const double TOGETHER_WITHIN_S = 0.06; /* as when two drums are struck at once */
static const float FAINT_SHARE = 0.4f; /* of a neighbouring tap's strength: not meant as a tap */

typedef struct {
    double seconds;
    int source; /* a bs_drum, or FOOTSWITCH */
    float strength;
} tap;

typedef struct {
    tap taps[TAPS_KEPT]; /* newest first */
    int count;
    double last_s[TAP_SOURCES]; /* of any stroke, even one that was no tap */
    bool counts_eighths;        /* then taps may come very fast */
} tap_history;

typedef struct {
    int source, taps;
    double gap_s, last_s; /* by least squares; the gap is 0 for a single tap */
    float strength;       /* the mean */
    int slow_taps;        /* at twice the gap, leading into it: two in "1 . 2 . 1 2 3 4" */
    bool in_pairs;        /* strong and weak in turn, as in "1 and 2 and" */
} tap_run;

void tap_history_init(tap_history *self, bool counts_eighths);

/* False if it is only a bounce, a double trigger or part of a roll. Faint strokes are never taps in
 * the middle of a count. */
bool tap_history_add(tap_history *self, tap heard, bool mid_count);

/* Of the newest tap's source. */
tap_run tap_history_run(const tap_history *self);

/* If an uneven bar led straight into `run`, which is one bar long, forgets all before the bar line
 * and returns true. */
bool tap_history_drop_spoilt_bar(tap_history *self, const tap_run *run);

static inline double tap_run_first_s(const tap_run *run) {
    return run->last_s - (run->taps - 1) * run->gap_s;
}

#endif
