/* The product's own tracker: a beam of rival readings, and the verdict drawn from them. */
#include <math.h>

#include "ear.h"
#include "numeric.h"
#include "tracker.h"
#include "verdict.h"

typedef struct {
    ear ear;
    beam beam;
    verdict verdict;
} rivals;

static void begin(void *state, const bs_song *song, timeline counted) {
    rivals *self = state;
    timeline line = pulse_line_after_count(&RIVAL_MODEL.pulse, counted);
    ear_init(&self->ear);
    beam_init(&self->beam, &RIVAL_MODEL, song, line);
    self->verdict = verdict_of(&self->beam, line.seconds);
}

static void hear(void *state, stroke played, timeline clock) {
    (void)clock;
    rivals *self = state;
    beam_hear(&self->beam, ear_hear(&self->ear, played));
    self->verdict = verdict_of(&self->beam, played.seconds);
}

static belief believe(const void *state, double seconds) {
    const rivals *self = state;
    return (belief){verdict_line_at(&self->verdict, seconds), self->verdict.agreement};
}

const tracker_methods rivals_tracker = {sizeof(rivals), begin, hear, believe, NULL, NULL};
