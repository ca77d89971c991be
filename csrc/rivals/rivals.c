/* Multiple-hypothesis tracking with beam pruning. This is the box's own tracker.
 *
 * Each stroke becomes an observation (observation.h). Each hypothesis is one way of assigning all
 * the strokes so far to slots of the bar (hypothesis.h), and a beam keeps the best of them
 * (beam.h). One timeline is estimated from the leading cluster of hypotheses (estimate.h). Two
 * checks watch that estimate: one gives its confidence (confidence.h), and the other moves the
 * count if it has slipped against the bar (slip.h). */
#include "confidence.h"
#include "estimate.h"
#include "listen/listener.h"
#include "slip.h"
#include "tracker.h"

static const double RISKY_BELOW_AGREEMENT = 0.7, RISKY_AFTER_REST_BEATS = 4.5;

typedef struct {
    bs_song song;
    recent_strokes recent;
    beam beam;
    estimate estimate;
    confidence_state confidence;
    slip_detector slips;
    bool deferring;
} rivals;

static void start_from_beam(rivals *self, const bs_song *song) {
    self->song = *song;
    self->estimate = estimate_of(&self->beam, self->beam.alive[0]->tempo.seconds);
    self->deferring = false;
    confidence_init(&self->confidence);
    slip_detector_init(&self->slips, &self->estimate.leader->groove);
}

static void begin(void *state, const bs_song *song, timeline counted) {
    rivals *self = state;
    recent_strokes_init(&self->recent);
    beam_init(&self->beam, &HYPOTHESIS_MODEL, MAX_HYPOTHESES);
    beam_add(&self->beam, song, line_after_count(&HYPOTHESIS_MODEL.tempo, counted), 1);
    start_from_beam(self, song);
}

static void take_over(void *state, const listener *from) {
    rivals *self = state;
    self->recent = from->recent;
    beam_copy(&self->beam, &from->beam, MAX_HYPOTHESES);
    start_from_beam(self, &from->song);
}

static void hear(void *state, stroke played, timeline clock) {
    (void)clock;
    rivals *self = state;
    observation heard = observe_stroke(&self->recent, played);
    double rest_beats =
        (heard.seconds - self->estimate.line.seconds) * self->estimate.line.beats_per_s;
    if (!slip_risk_is_raised(&self->confidence.risk))
        estimate_favour(&self->estimate, &self->beam, heard.seconds);
    beam_hear(&self->beam, heard);
    self->estimate = estimate_of(&self->beam, heard.seconds);

    bool after_rest = rest_beats > RISKY_AFTER_REST_BEATS;
    if (after_rest)
        slip_detector_mark_comeback(&self->slips, &self->estimate.leader->groove);
    int slipped_slots = 0;
    if (!self->deferring) {
        slip_risk *risk = &self->confidence.risk;
        risk->in_this_bar |= after_rest || self->estimate.agreement < RISKY_BELOW_AGREEMENT;
        slipped_slots = slip_detector_update(&self->slips, &self->estimate.leader->groove, risk);
    }
    if (slipped_slots != 0) {
        hypothesis_shift(beam_keep_only(&self->beam, self->estimate.leader), &self->song,
                         slipped_slots);
        self->estimate = estimate_of(&self->beam, heard.seconds);
    }
    confidence_update(&self->confidence, self->estimate.agreement, rest_beats,
                      self->deferring ? FIT_UNCLEAR : self->slips.fit);
}

static belief believe(const void *state, double seconds) {
    const rivals *self = state;
    return (belief){estimate_line_at(&self->estimate, seconds), self->confidence.value};
}

static void defer(void *state) {
    rivals *self = state;
    self->deferring = true;
    beam_keep_only(&self->beam, self->estimate.leader);
}

const tracker_methods rivals_tracker = {.state_bytes = sizeof(rivals),
                                        .begin = begin,
                                        .hear = hear,
                                        .believe = believe,
                                        .defer = defer,
                                        .take_over = take_over};
