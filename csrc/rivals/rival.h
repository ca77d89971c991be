/* One reading of the playing: a way of putting every stroke so far on the grid, with the pulse,
 * groove and touch that follow from it.
 *
 * A new stroke branches it: to every slot within reach, or off the grid as a stray. A branch is
 * weighted by its timing, by the odds of that voice in that slot, and by the expected strokes that
 * did not come. */
#ifndef BEATSYNC_RIVAL_H
#define BEATSYNC_RIVAL_H

#include "groove.h"
#include "touch.h"

/* The trusts scale log odds, which overstate: the clues are not independent. */
typedef struct {
    float pattern_trust[VOICES];
    float soft_distrust;
    float saturation; /* of high odds, so that a learnt odd pattern is nearly as good as a usual one
                       */
    float miss_trust;
    float subdivision_ratio[SUBDIVISIONS];
    float strays_per_s[VOICES];
    float hurried_strays_per_s;
} odds_model;

typedef struct {
    touch_model touch;
    odds_model odds;
    pulse_model pulse;
} rival_model;

extern const rival_model RIVAL_MODEL;

typedef struct {
    float weight;
    float log_odds[VOICE_LANES]; /* in the groove's present slot */
    pulse pulse;
    touch touch;
    groove groove;
} rival;

typedef struct {
    rival *parent;
    int slot;
    bool stray;
    float log_weight;
    float late_s, period_s; /* roughly where it would leave the parent's pulse */
    float log_odds[VOICE_LANES];
} branch;

enum { MAX_SLOTS_IN_REACH = 12, MAX_BRANCHES_EACH = MAX_SLOTS_IN_REACH + 1 };

/* A rival on `line`, with nothing learnt yet. */
void rival_init(rival *self, const rival_model *model, const bs_song *song, timeline line);

/* Carries the pulse up to the note, and returns how many branches it wrote: at least one.
 * `missable` says how much the absence of each voice counts. */
int rival_branch(rival *parent, const rival_model *model, note played, const float *missable,
                 branch *twigs);

/* Turns the branch's parent, or a copy of it, into that branch. */
void rival_follow(rival *self, const rival_model *model, const branch *twig, note played);

/* Renumbers all that it has heard, `slots` further on. */
void rival_shift(rival *self, const bs_song *song, int slots);

#endif
