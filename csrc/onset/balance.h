/* How strokes divide between two inputs.
 *
 * Whatever the gains, a lone kick leans furthest towards its input, and a lone snare furthest the
 * other way. Remembering these two extremes tells crosstalk from a stroke on both drums. If they
 * lie close together around the middle, the inputs carry the same sound. */
#ifndef BEATSYNC_BALANCE_H
#define BEATSYNC_BALANCE_H

#include "stroke.h"

/* A lean is the kick input's peak over the snare input's, in dB. All zeros knows nothing. */
typedef struct {
    bool known;
    float least_db, most_db;
    int both_in_a_row;
} balance;

float balance_lean_db(float kick_peak, float snare_peak);

/* Takes one stroke, which was reported on `both` drums or on one. */
void balance_learn(balance *self, float lean_db, bool both);

/* True, too, before the first stroke. */
bool balance_is_shared(const balance *self);

/* True once strokes have come from two clearly different places. */
bool balance_knows_both(const balance *self);

/* The input on which a stroke with this lean is more at home. */
bs_drum balance_source(const balance *self, float lean_db);

/* True if the other drum, played alone, explains all that is on this drum's input. */
bool balance_is_crosstalk(const balance *self, bs_drum input, float lean_db);

#endif
