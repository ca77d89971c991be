/* Rival readings of the same playing, kept alive side by side.
 *
 * Each stroke branches every rival. Branches that agree merge, and the best survive. So a wrongly
 * read stroke costs nothing as long as the right reading is still among them. */
#ifndef BEATSYNC_BEAM_H
#define BEATSYNC_BEAM_H

#include "hypothesis.h"

enum { MAX_HYPOTHESES = 32, MAX_BRANCHES = MAX_HYPOTHESES * MAX_BRANCHES_EACH };

typedef struct {
    const hypothesis_model *model;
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

void beam_copy(beam *self, const beam *other, int width);

/* Drops all the hypotheses but one, and returns it. */
hypothesis *beam_keep_only(beam *self, const hypothesis *kept);

void beam_hear(beam *self, observation played);

#endif
