/* A sudden rise on one input: the sign of a stroke.
 *
 * In each band, the peak of the last few milliseconds is compared with the peak of a stretch just
 * before. That stretch spans a whole cycle of mains hum or of a drum's lowest note, so hum, hiss
 * and ringing never rise against it, at any level. Nothing is carried from step to step: a rise
 * that was turned down cannot hide the stroke that follows it. */
#ifndef BEATSYNC_RISE_H
#define BEATSYNC_RISE_H

#include "onset/bands.h"

typedef struct {
    double wait_s;       /* a rise is reported once it is this old */
    double attack_s;     /* the stretch in which to look for it; at least a step longer */
    double background_s; /* the stretch before, which it must stand out from */
    lanes factor;        /* and by how much */
} rise_rule;

typedef struct {
    int steps; /* how far back the attack reaches */
    lanes peak, background;
    lanes excess;    /* what the stroke added to the background */
    lanes threshold; /* what a band had to exceed */
    lane_mask risen;
    double age_s; /* since it began */
} rise;

/* Looks for a rise that began in the last `within_s`. */
bool rise_find(const bands *input, const rise_rule *rule, double within_s, rise *found);

/* A recording may open on a stroke, with no background before it. True at most once, soon after a
 * restart, if what was heard first has since died away. */
bool rise_find_opening(const bands *input, rise *found);

/* The amplitude that the stroke added, over all bands. */
float rise_size(const rise *found);

/* True if most of it lies above the bands, as with a cymbal. */
bool rise_is_bright(const bands *input, const rise *found);

#endif
