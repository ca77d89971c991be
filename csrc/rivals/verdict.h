/* One answer from many rivals: the weighted mean of those around the heaviest group that agrees. */
#ifndef BEATSYNC_VERDICT_H
#define BEATSYNC_VERDICT_H

#include "beam.h"

typedef struct {
    const rival *leader; /* the best of the group */
    timeline line;
    double period_slope; /* as a share of the period, each beat */
    double agreement;    /* the group's share of all the weight */
} verdict;

verdict verdict_of(const beam *rivals, double seconds);

/* Before the next note, at `seconds`: rivals outside the verdict lose a little weight with each
 * beat. A repeated bar is no new evidence, so without this an odd groove would in the end be given
 * up for a reading of it that merely looks more usual. Not for use after trouble, when the verdict
 * may well be the wrong one. */
void verdict_favour(const verdict *self, beam *rivals, double seconds);

/* The line carried on to a later time, bending with the tempo's slope for the first few beats. */
timeline verdict_line_at(const verdict *self, double seconds);

#endif
