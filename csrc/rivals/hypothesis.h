/* Data association for one hypothesis of multiple-hypothesis tracking.
 *
 * A hypothesis assigns every stroke so far to a slot, and holds the tempo filter, groove and
 * microtiming that follow from those assignments. A new stroke gives one branch for each slot
 * within reach (the gate), and one in which it is a stray that belongs to no slot (clutter). A
 * branch is weighted by the likelihood of the stroke's time, by the odds of that voice in that
 * slot, and by the expected strokes that did not come (missed detections). */
#ifndef BEATSYNC_HYPOTHESIS_H
#define BEATSYNC_HYPOTHESIS_H

#include "groove.h"
#include "learnt/rehearsed.h"
#include "microtiming.h"

/* The trusts are weights on the log odds. Unweighted, these would overstate the evidence, because
 * the features are not independent. */
typedef struct {
    float pattern_trust[VOICES];
    float soft_distrust;
    float saturation; /* of high odds, so that a learnt odd pattern nearly equals a usual one */
    float miss_trust;
    float subdivision_ratio[SUBDIVISIONS];
    float strays_per_s[VOICES];
    float hurried_strays_per_s;
    float novel_strays, soft_strays; /* the shares by which strays grow in a fill, and when soft */
    float run_odds;       /* of a stroke that carries on an even run, in place of the pattern's */
    float run_gaps;       /* after this many gaps, those odds count for half */
    float comeback_ratio; /* favours the one for the first stroke after a rest */
} odds_model;

typedef struct {
    float blend_beats;           /* hypotheses this near the leader are averaged with it */
    float outside_cost_per_beat; /* of the weight of those outside the leading cluster */
    float slope_beats;           /* for how long the tempo's slope is carried on */
    float slope_trust;
} estimate_model;

typedef struct {
    float chance;                   /* of each step in tempo, at each bar line */
    float cost_per_beat;            /* taken off the challengers' log odds */
    float novel_cost_per_beat;      /* the same, when they do not hear the song's own pattern */
    float most_gain;                /* in their log odds from one stroke */
    float believed_at, least_beats; /* they take over at these log odds, having led so long */
} step_model;

typedef struct {
    microtiming_model microtiming;
    odds_model odds;
    tempo_model tempo;
    estimate_model estimate;
    step_model step;
} hypothesis_model;

extern const hypothesis_model HYPOTHESIS_MODEL;

typedef struct {
    float weight;
    float log_odds[VOICE_LANES]; /* in the groove's present slot */
    tempo_filter tempo;
    microtiming microtiming;
    groove groove;
} hypothesis;

typedef struct {
    hypothesis *parent;
    int slot;
    bool stray;
    float log_weight;
    float late_s, period_s; /* roughly where it would leave the parent's tempo filter */
    float log_odds[VOICE_LANES];
} branch;

/* A hypothesis on `line`, with nothing learnt yet. */
void hypothesis_init(hypothesis *self, const hypothesis_model *model, const bs_song *song,
                     timeline line);

/* Predicts the parent's tempo filter up to the stroke, and returns how many branches it wrote: at
 * least one. `miss_weights` says how much the absence of each voice counts. `song` is null if it is not learnt. */
int hypothesis_branch(hypothesis *parent, const hypothesis_model *model, observation played,
                      const rehearsed *song, const float *miss_weights, branch *children, int most_children);

/* Turns the branch's parent, or a copy of it, into that branch. */
void hypothesis_update(hypothesis *self, const hypothesis_model *model, const branch *child,
                       observation played);

/* Counts `slots` further on from here, and leaves what it has heard where it is. */
void hypothesis_skip(hypothesis *self, int slots);

/* Renumbers all that it has heard, `slots` further on. */
void hypothesis_shift(hypothesis *self, const bs_song *song, int slots);

#endif
