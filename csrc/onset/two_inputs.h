/* Strokes of a kick and a snare that each have an input of their own.
 *
 * The input names the drum, so about two milliseconds of a rise are enough to tell a stroke from
 * bleed, bounce and crosstalk. */
#ifndef BEATSYNC_TWO_INPUTS_H
#define BEATSYNC_TWO_INPUTS_H

#include "onset/balance.h"
#include "onset/drum.h"
#include "onset/rise.h"

typedef struct {
    drum_state drums[2];
    balance sides;
    double heard_s; /* when the latest stroke was weighed */
    double weigh_s; /* when the latest stroke will have reached both inputs; 0 once weighed */
} two_inputs;

void two_inputs_init(two_inputs *self);

/* Writes the strokes, at most two, that the newest step revealed, and returns how many. */
int two_inputs_detect(two_inputs *self, const bands *inputs, double now_s, stroke *found);

/* Learns from a rise that was judged as if the inputs were one. If it shows that they are two
 * after all, writes it as a stroke on its own drum and returns true. */
bool two_inputs_claim(two_inputs *self, const bands *inputs, const rise *heard, double now_s,
                      stroke *found);

#endif
