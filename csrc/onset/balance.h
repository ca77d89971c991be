/* How strokes divide between two inputs.
 *
 * Whatever the gains, a lone kick gives the highest ratio of the two inputs' levels, and a lone
 * snare the lowest. Remembering these two extremes tells crosstalk from a stroke on both drums. If
 * they lie close together around the middle, the inputs carry the same sound. */
#ifndef BEATSYNC_BALANCE_H
#define BEATSYNC_BALANCE_H

#include "stroke.h"

/* A ratio is the kick input's peak over the snare input's, in dB. A balance starts as all zeros. */
typedef struct {
    bool known;
    float least_db, most_db;
    int both_in_a_row;
} balance;

float balance_ratio_db(float kick_peak, float snare_peak);

/* Takes one stroke, which was reported on `both` drums or on one. */
void balance_learn(balance *self, float ratio_db, bool both);

/* True, too, before the first stroke. */
bool balance_is_shared(const balance *self);

/* True once strokes have come from two clearly different places. */
bool balance_knows_both(const balance *self);

/* The drum that more probably made a stroke with this ratio. */
bs_drum balance_source(const balance *self, float ratio_db);

/* True if the other drum, played alone, explains all that is on this drum's input. */
bool balance_is_crosstalk(const balance *self, bs_drum input, float ratio_db);

#endif
