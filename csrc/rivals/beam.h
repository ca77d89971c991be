/* Rival readings of the same playing, kept alive side by side.
 *
 * Each stroke branches every rival. Branches that agree merge, and the best survive. So a wrongly
 * read stroke costs nothing as long as the right reading is still among them. */
#ifndef BEATSYNC_BEAM_H
#define BEATSYNC_BEAM_H

#include "rival.h"

enum { MAX_RIVALS = 32, MAX_BRANCHES = MAX_RIVALS * MAX_BRANCHES_EACH };

typedef struct {
    const rival_model *model;
    int width, count;
    rival *rivals[MAX_RIVALS]; /* the first `count` are alive, and their weights add up to 1 */
    double log_evidence;       /* of all the notes so far */
    double last_heard_s[VOICE_LANES];
    rival storage[MAX_RIVALS];
    branch branches[MAX_BRANCHES];
} beam;

/* An empty beam, with room for `width` rivals. Add at least one before it hears anything. */
void beam_init(beam *self, const rival_model *model, int width);
void beam_add(beam *self, const bs_song *song, timeline line, float weight);

void beam_copy(beam *self, const beam *other, int width);

/* Drops all the rivals but one, and returns it. */
rival *beam_keep_only(beam *self, const rival *kept);

void beam_hear(beam *self, note played);

#endif
