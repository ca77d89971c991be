/* The product's own tracker: a beam of rival readings, the verdict drawn from them, and two checks
 * on that verdict. */
#include "doubt.h"
#include "listen/listener.h"
#include "slip.h"
#include "tracker.h"
#include "verdict.h"

static const double TROUBLE_BELOW_AGREEMENT = 0.7, TROUBLE_AFTER_REST_BEATS = 4.5;

typedef struct {
    bs_song song;
    ear ear;
    beam beam;
    verdict verdict;
    doubt doubt;
    slip_watch slips;
    bool deferring;
} rivals;

static void settle_in(rivals *self, const bs_song *song) {
    self->song = *song;
    self->verdict = verdict_of(&self->beam, self->beam.rivals[0]->pulse.seconds);
    self->deferring = false;
    doubt_init(&self->doubt);
    slip_watch_init(&self->slips, &self->verdict.leader->groove);
}

static void begin(void *state, const bs_song *song, timeline counted) {
    rivals *self = state;
    ear_init(&self->ear);
    beam_init(&self->beam, &RIVAL_MODEL, MAX_RIVALS);
    beam_add(&self->beam, song, pulse_line_after_count(&RIVAL_MODEL.pulse, counted), 1);
    settle_in(self, song);
}

static void take_over(void *state, const listener *from) {
    rivals *self = state;
    self->ear = from->ear;
    beam_copy(&self->beam, &from->beam, MAX_RIVALS);
    settle_in(self, &from->song);
}

static void hear(void *state, stroke played, timeline clock) {
    (void)clock;
    rivals *self = state;
    note heard = ear_hear(&self->ear, played);
    double rest_beats =
        (heard.seconds - self->verdict.line.seconds) * self->verdict.line.beats_per_s;
    if (!trouble_is_recent(&self->doubt.lately))
        verdict_favour(&self->verdict, &self->beam, heard.seconds);
    beam_hear(&self->beam, heard);
    self->verdict = verdict_of(&self->beam, heard.seconds);

    bool after_rest = rest_beats > TROUBLE_AFTER_REST_BEATS;
    if (after_rest)
        slip_watch_mark_comeback(&self->slips, &self->verdict.leader->groove);
    int slipped_slots = 0;
    if (!self->deferring) {
        trouble *lately = &self->doubt.lately;
        lately->in_this_bar |= after_rest || self->verdict.agreement < TROUBLE_BELOW_AGREEMENT;
        slipped_slots = slip_watch_update(&self->slips, &self->verdict.leader->groove, lately);
    }
    if (slipped_slots != 0) {
        rival_shift(beam_keep_only(&self->beam, self->verdict.leader), &self->song, slipped_slots);
        self->verdict = verdict_of(&self->beam, heard.seconds);
    }
    doubt_update(&self->doubt, self->verdict.agreement, rest_beats,
                 self->deferring ? FIT_UNCLEAR : self->slips.fit);
}

static belief believe(const void *state, double seconds) {
    const rivals *self = state;
    return (belief){verdict_line_at(&self->verdict, seconds), self->doubt.confidence};
}

static void defer(void *state) {
    rivals *self = state;
    self->deferring = true;
    beam_keep_only(&self->beam, self->verdict.leader);
}

const tracker_methods rivals_tracker = {.state_bytes = sizeof(rivals),
                                        .begin = begin,
                                        .hear = hear,
                                        .believe = believe,
                                        .defer = defer,
                                        .take_over = take_over};
