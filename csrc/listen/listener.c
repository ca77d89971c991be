#include "listener.h"

#include <math.h>
#include <string.h>

#include "numeric.h"
#include "rivals/verdict.h"

static const double LEVELS[METRICAL_LEVELS] = {1, 1.0 / 2, 2, 2.0 / 3, 3.0 / 2, 3.0 / 4, 4.0 / 3};
static const double FIRST_LOOK_S = 3.5, LOOK_EVERY_S = 0.5;
static const double SILENCE_S = 3.2; /* then what was played was not the song */

/* A trial's log chance is the sum of these terms. */
static const double USUAL_BPM = 105, TEMPO_SPREAD = 0.22, EXPECTED_TEMPO_SPREAD = 0.1;
static const double EVIDENCE_TRUST = 1.5;   /* over the root of the notes: bars repeat each other */
static const double PER_BEAT_HEARD = -0.19; /* a finer grid can explain anything better */
static const double SNARE_TEMPLATE = 6;
static const double OPENS_IN_FIRST_BEAT = 1;

static const double RULED_OUT_SPREADS = 3.8;
static const float OPENS_ON_BEAT_ODDS = 5, OPENS_ON_ONE_ODDS = 100; /* against a sixteenth off it */

/* The lead over the next trial that settles it falls to nothing as the band is kept waiting. */
static const double LEAD_NEEDED = 9, PATIENCE_S = 13;
static const double GAIN_OVER_NOISE = 14, GAIN_OVER_NOISE_A_NOTE = 0.6; /* log likelihoods */
static const double CUE_FROM_BEATS = 1.1, CUE_UNTIL_BEATS = 0.6;

enum { FEWEST_NOTES = 7, TRIAL_RIVALS = 8, NOTES_A_STEP = 2, SIXTEENTHS = 4 };

void listener_init(listener *self, const bs_song *song) {
    self->song = *song;
    self->stage = FINDING_PERIOD;
    self->note_count = 0;
    self->has_first_note = true;
    self->has_kick = false;
    ear_init(&self->ear);
    tempo_comb_init(&self->comb, song);
}

static void drop_notes(listener *self, int count) {
    self->note_count -= count;
    memmove(self->notes, self->notes + count, (size_t)self->note_count * sizeof(note));
    self->has_first_note = false;
    self->notes_fed = 0;
}

static void forget_older_notes(listener *self) {
    drop_notes(self, self->note_count / 3);
    self->stage = FINDING_PERIOD;
}

static void make_room(listener *self) {
    if (self->stage == FOLLOWING_WINNER && self->notes_fed > 0)
        drop_notes(self, self->notes_fed);
    else
        forget_older_notes(self);
}

void listener_hear(listener *self, stroke played) {
    /* What comes before the first kick is a pickup, which says little about the groove. */
    if (played.drum == BS_KICK && !self->has_kick && self->stage == FINDING_PERIOD) {
        self->note_count = 0;
        self->has_first_note = true;
    }
    self->has_kick |= played.drum == BS_KICK;
    if (self->note_count == 0)
        self->next_look_s = played.seconds + FIRST_LOOK_S;
    if (self->note_count == LISTENER_NOTES)
        make_room(self);
    self->notes[self->note_count++] = ear_hear(&self->ear, played);
}

static double heard_s(const listener *self, int notes) {
    return self->notes[notes - 1].seconds - self->notes[0].seconds;
}

static void begin_trial(listener *self, int index) {
    const trial *tried = &self->trials[index];
    self->present_trial = index;
    self->notes_fed = 0;
    beam_init(&self->beam, &RIVAL_MODEL, TRIAL_RIVALS);
    for (int sixteenth = 0; sixteenth < SIXTEENTHS; sixteenth++) {
        double beat = tried->first_beat + (double)sixteenth / SIXTEENTHS;
        float odds = sixteenth > 0 ? 1 : OPENS_ON_BEAT_ODDS;
        if (self->has_first_note && beat == 0)
            odds = OPENS_ON_ONE_ODDS;
        timeline line = {self->notes[0].seconds, beat, 1 / tried->period_s};
        beam_add(&self->beam, &self->song, line, odds);
    }
}

static void plan_trials(listener *self) {
    double expected_bpm = self->song.expected_bpm;
    self->trial_count = 0;
    self->notes_tried = self->note_count;
    for (int level = 0; level < METRICAL_LEVELS; level++) {
        double period_s = tempo_comb_peak_near(&self->comb, self->comb.period_s * LEVELS[level]);
        double bpm = 60 / period_s;
        double spreads = expected_bpm > 0 ? log(bpm / expected_bpm) / EXPECTED_TEMPO_SPREAD
                                          : log(bpm / USUAL_BPM) / TEMPO_SPREAD;
        if (fabs(spreads) > RULED_OUT_SPREADS)
            continue;
        double log_chance =
            -square(spreads) / 2 + PER_BEAT_HEARD * heard_s(self, self->notes_tried) / period_s;
        for (int beat = 0; beat < self->song.beats_per_bar; beat++)
            self->trials[self->trial_count++] = (trial){period_s, beat, log_chance, 0};
    }
    if (self->trial_count == 0) {
        tempo_comb_init(&self->comb, &self->song);
        return;
    }
    self->stage = TRYING;
    begin_trial(self, 0);
}

/* Of the same notes, had each voice played them at random times. */
static double log_likelihood_as_noise(const listener *self) {
    double notes_in[VOICES] = {0}, log_likelihood = 0;
    for (int i = 0; i < self->notes_tried; i++)
        notes_in[self->notes[i].voice]++;
    for (int v = 0; v < VOICES; v++)
        if (notes_in[v] > 0)
            log_likelihood +=
                notes_in[v] * (log(notes_in[v] / heard_s(self, self->notes_tried)) - 1);
    return log_likelihood;
}

static void judge_trials(listener *self) {
    int winner = 0;
    double runner_up = -INFINITY;
    for (int i = 1; i < self->trial_count; i++) {
        runner_up =
            fmax(runner_up, fmin(self->trials[i].log_chance, self->trials[winner].log_chance));
        if (self->trials[i].log_chance > self->trials[winner].log_chance)
            winner = i;
    }
    double best = self->trials[winner].log_chance;
    double patience = self->has_first_note ? 1 - heard_s(self, self->notes_tried) / PATIENCE_S : 0;
    double gain = self->trials[winner].log_evidence - log_likelihood_as_noise(self) -
                  GAIN_OVER_NOISE_A_NOTE * self->notes_tried;
    self->stage = FINDING_PERIOD;
    if (gain < 0) {
        forget_older_notes(self);
        tempo_comb_init(&self->comb, &self->song);
    } else if (gain >= GAIN_OVER_NOISE && best - runner_up >= LEAD_NEEDED * patience) {
        self->stage = FOLLOWING_WINNER;
        begin_trial(self, winner);
    }
}

/* True once the beam has heard `notes` notes. */
static bool feed_beam(listener *self, int notes) {
    for (int i = 0; i < NOTES_A_STEP && self->notes_fed < notes; i++)
        beam_hear(&self->beam, self->notes[self->notes_fed++]);
    return self->notes_fed == notes;
}

static void end_trial(listener *self) {
    trial *tried = &self->trials[self->present_trial];
    tried->log_evidence = self->beam.log_evidence;
    double last_note_s = self->notes[self->notes_tried - 1].seconds;
    const groove *pattern = &verdict_of(&self->beam, last_note_s).leader->groove;
    tried->log_chance += EVIDENCE_TRUST * tried->log_evidence / sqrt(self->notes_tried) +
                         SNARE_TEMPLATE * groove_usualness(pattern, VOICE_SNARE);
    if (self->has_first_note && tried->first_beat == 0)
        tried->log_chance += OPENS_IN_FIRST_BEAT;
    if (self->present_trial + 1 < self->trial_count)
        begin_trial(self, self->present_trial + 1);
    else
        judge_trials(self);
}

static bool downbeat_is_near(const listener *self, double clock_s, timeline *line,
                             double *downbeat) {
    *line = verdict_of(&self->beam, clock_s).line;
    *downbeat = self->song.beats_per_bar * ceil(line->beat / self->song.beats_per_bar);
    double beats_to_go = *downbeat - line->beat;
    return beats_to_go > CUE_UNTIL_BEATS && beats_to_go < CUE_FROM_BEATS;
}

bool listener_step(listener *self, double clock_s, timeline *line, double *downbeat) {
    if (self->note_count == 0)
        return false;
    if (clock_s > self->notes[self->note_count - 1].seconds + SILENCE_S) {
        listener_init(self, &self->song);
    } else if (self->stage == FOLLOWING_WINNER) {
        return feed_beam(self, self->note_count) && downbeat_is_near(self, clock_s, line, downbeat);
    } else if (self->stage == TRYING) {
        if (feed_beam(self, self->notes_tried))
            end_trial(self);
    } else if (clock_s >= self->next_look_s && self->note_count >= FEWEST_NOTES) {
        self->next_look_s = clock_s + LOOK_EVERY_S;
        if (tempo_comb_update(&self->comb, self->notes, self->note_count))
            plan_trials(self);
    }
    return false;
}
