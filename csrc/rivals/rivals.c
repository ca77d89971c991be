#include "rivals.h"

#include <math.h>

#include "charted.h"
#include "form/chart.h"
#include "form/known_song.h"
#include "listen/listener.h"
#include "numeric.h"

static const double RISKY_BELOW_AGREEMENT = 0.7, REST_BEATS = 4.5;
static const double WORST_LOG_LIKELIHOOD = -10, LOST_BELOW_CONFIDENCE = 0.2;
enum { KEPT_THROUGH_REST = 8 };

static void start_from_beam(rivals *self, const bs_song *song) {
    self->song = *song;
    self->estimate = estimate_of(&self->beam, self->beam.alive[0]->tempo.seconds);
    self->risk = (slip_risk){0};
    self->odd_beats = self->doubt_variance = 0;
    self->section_start = NO_TICK;
    recall_init(&self->recall, song);
    self->deferring = false;
    confidence_init(&self->confidence);
    step_detector_init(&self->steps, &self->estimate, self->beam.model);
    slip_detector_init(&self->slips, &self->estimate);
}

void rivals_begin(rivals *self, const hypothesis_model *model, const bs_song *song,
                  timeline counted) {
    timeline after_last_tap = {timeline_seconds_at(counted, -0.5), -0.5, counted.beats_per_s};
    recent_strokes_init(&self->recent);
    beam_init(&self->beam, model, MAX_HYPOTHESES);
    beam_add(&self->beam, song, after_last_tap, 1);
    start_from_beam(self, song);
}

static const hypothesis_model *model_for(const bs_song *song) {
    return has_form(song) ? &KNOWN_SONG_MODEL.hypothesis : &HYPOTHESIS_MODEL;
}

static void begin(void *state, const bs_song *song, timeline counted) {
    rivals_begin(state, model_for(song), song, counted);
}

static void take_over(void *state, const listener *from) {
    rivals *self = state;
    self->recent = from->recent;
    beam_copy(&self->beam, &from->beam, MAX_HYPOTHESES);
    self->beam.model = model_for(&from->song);
    start_from_beam(self, &from->song);
}

static bool is_learnt(const rivals *self) {
    return self->song.rehearsals.beats > 0;
}

/* Returns the log of the stroke's likelihood. */
static double update_beam(rivals *self, observation heard, double gap_beats) {
    step_detector_challenge(&self->steps, &self->estimate, heard.seconds);
    if (!slip_risk_is_raised(&self->risk))
        estimate_favour(&self->estimate, &self->beam, heard.seconds);
    bool after_rest = gap_beats > REST_BEATS; /* of unknown length, so it fits any tempo */
    if (after_rest)
        beam_trim(&self->beam, KEPT_THROUGH_REST);
    if (is_learnt(self))
        self->beam.song = self->steps.challengers.song = &self->recall.rehearsed;
    double log_likelihood = beam_hear(&self->beam, heard);

    bool stepped =
        !after_rest && step_detector_hear(&self->steps, heard, log_likelihood, gap_beats);
    if (stepped)
        beam_copy(&self->beam, &self->steps.challengers, MAX_HYPOTHESES);
    self->estimate = estimate_of(&self->beam, heard.seconds);
    if (stepped || after_rest)
        step_detector_init(&self->steps, &self->estimate, self->beam.model);
    return log_likelihood;
}

static void shift_count(rivals *self, int slots) {
    hypothesis_shift(beam_keep_only(&self->beam, self->estimate.leader), &self->song, slots);
    self->estimate = estimate_of(&self->beam, self->estimate.line.seconds);
    step_detector_init(&self->steps, &self->estimate, self->beam.model);
}

/* The hypotheses always go with the pattern. The song's count goes too, unless a bar was odd. */
static void watch_for_slip(rivals *self, double gap_beats) {
    if (gap_beats > REST_BEATS)
        slip_detector_mark_comeback(&self->slips, &self->estimate.leader->groove);
    self->risk.in_this_bar |=
        gap_beats > REST_BEATS || self->estimate.agreement < RISKY_BELOW_AGREEMENT;
    charted_meet_section(self);
    slip found = slip_detector_update(&self->slips, &self->estimate, &self->risk);
    if (found.slots == 0)
        return;
    shift_count(self, found.slots);
    bool is_charted = self->song.chart.ends || self->song.chart.tempo_changes.count > 0;
    if (found.is_odd_bar && (!is_charted || locator_knows_song(&self->recall.locator)))
        self->odd_beats -= (double)found.slots / PLACES;
    else
        self->recall.doubt = (count_doubt){0};
}

static void recall_song(rivals *self, double gap_beats) {
    if (gap_beats > REST_BEATS)
        self->recall.doubt = (count_doubt){0};
    else if (self->confidence.value < LOST_BELOW_CONFIDENCE)
        self->recall.doubt.bars_since_trouble = 0;
    int slots = recall_hear(&self->recall, &self->song, &self->estimate.leader->groove);
    if (slots == 0 || self->deferring)
        return;
    shift_count(self, slots);
    slip_detector_init(&self->slips, &self->estimate);
}

static void update_confidence(rivals *self, double log_likelihood, double jump_beats,
                              double gap_beats) {
    pattern_fit fit = self->deferring ? FIT_UNCLEAR : self->slips.fit;
    const float warnings[WARNINGS] = {
        [WARNING_DISAGREEMENT] = (float)(1 - self->estimate.agreement),
        [WARNING_SURPRISE] = (float)clamp(log_likelihood / WORST_LOG_LIKELIHOOD, 0, 1),
        [WARNING_JUMP] = (float)clamp(fabs(jump_beats), 0, 1),
        [WARNING_NOVELTY] = self->estimate.leader->groove.novelty,
        [WARNING_STEP] = (float)(1 - 1 / (1 + exp(self->steps.log_odds))),
        [WARNING_ELSEWHERE] = fit == FIT_ELSEWHERE};
    confidence_update(&self->confidence, warnings, gap_beats, fit);
}

static void hear(void *state, stroke played, timeline clock) {
    (void)clock;
    rivals *self = state;
    observation heard = observe_stroke(&self->recent, played);
    if (self->doubt_variance > 0)
        charted_widen_tempos(self, heard.seconds);
    double gap_beats =
        (heard.seconds - self->estimate.line.seconds) * self->estimate.line.beats_per_s;
    double expected_beat = estimate_line_at(&self->estimate, heard.seconds).beat;
    double log_likelihood = update_beam(self, heard, gap_beats);
    update_confidence(self, log_likelihood, self->estimate.line.beat - expected_beat, gap_beats);
    if (is_learnt(self))
        recall_song(self, gap_beats);
    if (!self->deferring)
        watch_for_slip(self, gap_beats);
}

static belief believe(const void *state, double seconds) {
    const rivals *self = state;
    timeline drummer = estimate_line_at(&self->estimate, seconds);
    drummer.beat += self->odd_beats;
    return (belief){.drummer = drummer,
                    .confidence = self->confidence.value,
                    .familiarity = self->recall.rehearsed.familiarity,
                    .bars_ahead = self->recall.locator.bars_ahead,
                    .is_miscount = self->recall.locator.is_miscount,
                    .disagreement = 1 - self->estimate.agreement};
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
                                        .take_over = take_over,
                                        .doubt_tempo = charted_doubt_tempo,
                                        .skip = charted_skip,
                                        .resume = charted_resume,
                                        .place = charted_place,
                                        .forget_place = charted_forget_place};
