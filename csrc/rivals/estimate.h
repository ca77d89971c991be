/* A point estimate from weighted hypotheses: the weighted mean around the heaviest cluster.
 *
 * A mean of all the hypotheses could fall between two beats, where none of them is. So the leader
 * is the one, among the first few, that has the most weight close to its own position. The estimate
 * is the weighted mean of the positions and tempos of the hypotheses near that leader. */
#ifndef BEATSYNC_ESTIMATE_H
#define BEATSYNC_ESTIMATE_H

#include "beam.h"

typedef struct {
    const hypothesis *leader; /* the best of the leading cluster */
    timeline line;
    double period_slope; /* as a share of the period, each beat */
    double slope_beats;  /* for how long */
    double agreement;    /* that cluster's share of all the weight */
} estimate;

estimate estimate_of(const beam *hypotheses, double seconds);

/* Hysteresis, applied before the next stroke, at `seconds`: hypotheses outside the leading cluster
 * lose a little weight with each beat. A repeated bar is no new evidence, so without this an odd
 * groove would in the end be given up for a hypothesis that merely looks more usual. Do not use it
 * while the slip risk is raised, because the leading cluster may then be the wrong one. */
void estimate_favour(const estimate *self, beam *hypotheses, double seconds);

/* The line carried on to a later time, bending with the tempo's slope for the first few beats. */
timeline estimate_line_at(const estimate *self, double seconds);

#endif
