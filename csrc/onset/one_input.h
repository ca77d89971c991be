/* Strokes of a whole kit, or of any one instrument, on a single input.
 *
 * After each rise it waits for a cycle of a kick's lowest note, then names the drum by the tilt
 * between the low and middle bands. Each drum's usual tilt is learnt as it is played. If two
 * sounds have been taught, the nearer of them names it instead. */
#ifndef BEATSYNC_ONE_INPUT_H
#define BEATSYNC_ONE_INPUT_H

#include "onset/drum.h"
#include "onset/rise.h"

typedef struct {
    drum_state drums[2];
    float usual_tilt_db[2];
    bool is_taught;
    bs_sounds taught;
    double heard_s; /* when the latest stroke was reported */
} one_input;

extern const rise_rule ONE_INPUT_RULE;

void one_input_init(one_input *self);

/* Writes the strokes, at most two, that explain a rise, and returns how many. */
int one_input_judge(one_input *self, const bands *input, const rise *heard, double now_s,
                    stroke *found);

#endif
