/* Beam search with merging: the pruning step of multiple-hypothesis tracking.
 *
 * Each stroke splits every hypothesis into branches. Branches that are far less likely than the
 * best are dropped. Those with nearly the same position and tempo merge into the best of them,
 * which takes their summed weight. At most `width` survive. So a stroke that the leader puts in the
 * wrong slot does no lasting harm, as long as the right hypothesis is still in the beam. */
#ifndef BEATSYNC_BEAM_H
#define BEATSYNC_BEAM_H

#include "hypothesis.h"

enum { MAX_HYPOTHESES = 32, MAX_BRANCHES = MAX_HYPOTHESES * (PLACES + 1) };

typedef struct {
    const hypothesis_model *model;
    const rehearsed *song; /* null if it is not learnt */
    int width, count;
    hypothesis *alive[MAX_HYPOTHESES]; /* the first `count`; their weights add up to 1 */
    double log_evidence;               /* of all the observations so far */
    double last_heard_s[VOICE_LANES];
    hypothesis storage[MAX_HYPOTHESES];
    branch branches[MAX_BRANCHES];
} beam;

/* An empty beam, with room for `width` hypotheses. Add at least one before it hears anything. */
void beam_init(beam *self, const hypothesis_model *model, int width);
void beam_add(beam *self, const bs_song *song, timeline line, float weight);
hypothesis *beam_add_copy(beam *self, const hypothesis *other, float weight);

void beam_copy(beam *self, const beam *other, int width);

/* Drops all the hypotheses but one, and returns it. */
hypothesis *beam_keep_only(beam *self, const hypothesis *kept);

/* Keeps the best few, which leaves each of them room for a wider gate. */
void beam_trim(beam *self, int count);

/* Returns the log of the observation's likelihood. */
double beam_hear(beam *self, observation played);

#endif
