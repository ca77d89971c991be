#include "listener.h"

#include <math.h>
#include <string.h>

#include "numeric.h"
#include "rivals/estimate.h"

static const double LEVELS[METRICAL_LEVELS] = {1, 1.0 / 2, 2, 2.0 / 3, 3.0 / 2, 3.0 / 4, 4.0 / 3};
static const double FIRST_LOOK_S = 3.5, LOOK_EVERY_S = 0.5;
static const double SILENCE_S = 3.2; /* then what was played was not the song */

/* A trial's log chance is the sum of these terms. */
static const double USUAL_BPM = 105, TEMPO_SPREAD = 0.22, EXPECTED_TEMPO_SPREAD = 0.1;
static const double EVIDENCE_TRUST = 1.5;   /* over the root of the stroke count: bars repeat */
static const double PER_BEAT_HEARD = -0.19; /* a finer grid can explain anything better */
static const double USUAL_SNARE_WEIGHT = 6;
static const double OPENS_IN_FIRST_BEAT = 1;

static const double RULED_OUT_SPREADS = 3.8;
static const float OPENS_ON_BEAT_ODDS = 5, OPENS_ON_ONE_ODDS = 100; /* against a sixteenth off it */

/* The lead over the next trial that settles it falls to nothing as the band is kept waiting. */
static const double LEAD_NEEDED = 9, PATIENCE_S = 13;
static const double GAIN_OVER_NOISE = 14, GAIN_OVER_NOISE_A_STROKE = 0.6; /* log likelihoods */
static const double CUE_FROM_BEATS = 1.1, CUE_UNTIL_BEATS = 0.6;

enum { FEWEST_STROKES = 7, TRIAL_BEAM_WIDTH = 8, STROKES_A_STEP = 2, SIXTEENTHS = 4 };

void listener_init(listener *self, const bs_song *song) {
    self->song = *song;
    self->stage = FINDING_PERIOD;
    self->stroke_count = 0;
    self->has_first_stroke = true;
    self->has_kick = false;
    recent_strokes_init(&self->recent);
    tempo_comb_init(&self->comb, song);
}

static void drop_strokes(listener *self, int count) {
    self->stroke_count -= count;
    memmove(self->observations, self->observations + count,
            (size_t)self->stroke_count * sizeof(observation));
    self->has_first_stroke = false;
    self->strokes_fed = 0;
}

static void forget_older_strokes(listener *self) {
    drop_strokes(self, self->stroke_count / 3);
    self->stage = FINDING_PERIOD;
}

static void make_room(listener *self) {
    if (self->stage == FOLLOWING_WINNER && self->strokes_fed > 0)
        drop_strokes(self, self->strokes_fed);
    else
        forget_older_strokes(self);
}

void listener_hear(listener *self, stroke played) {
    /* What comes before the first kick is a pickup, which says little about the groove. */
    if (played.drum == BS_KICK && !self->has_kick && self->stage == FINDING_PERIOD) {
        self->stroke_count = 0;
        self->has_first_stroke = true;
    }
    self->has_kick |= played.drum == BS_KICK;
    if (self->stroke_count == 0)
        self->next_look_s = played.seconds + FIRST_LOOK_S;
    if (self->stroke_count == LISTENER_STROKES)
        make_room(self);
    self->observations[self->stroke_count++] = observe_stroke(&self->recent, played);
}

static double heard_s(const listener *self, int strokes) {
    return self->observations[strokes - 1].seconds - self->observations[0].seconds;
}

static void begin_trial(listener *self, int index) {
    const trial *tried = &self->trials[index];
    self->present_trial = index;
    self->strokes_fed = 0;
    beam_init(&self->beam, &HYPOTHESIS_MODEL, TRIAL_BEAM_WIDTH);
    for (int sixteenth = 0; sixteenth < SIXTEENTHS; sixteenth++) {
        double beat = tried->first_beat + (double)sixteenth / SIXTEENTHS;
        float odds = sixteenth > 0 ? 1 : OPENS_ON_BEAT_ODDS;
        if (self->has_first_stroke && beat == 0)
            odds = OPENS_ON_ONE_ODDS;
        timeline line = {self->observations[0].seconds, beat, 1 / tried->period_s};
        beam_add(&self->beam, &self->song, line, odds);
    }
}

static void plan_trials(listener *self) {
    double expected_bpm = self->song.expected_bpm;
    self->trial_count = 0;
    self->strokes_tried = self->stroke_count;
    for (int level = 0; level < METRICAL_LEVELS; level++) {
        double period_s = tempo_comb_peak_near(&self->comb, self->comb.period_s * LEVELS[level]);
        double bpm = 60 / period_s;
        double spreads = expected_bpm > 0 ? log(bpm / expected_bpm) / EXPECTED_TEMPO_SPREAD
                                          : log(bpm / USUAL_BPM) / TEMPO_SPREAD;
        if (fabs(spreads) > RULED_OUT_SPREADS)
            continue;
        double log_chance =
            -square(spreads) / 2 + PER_BEAT_HEARD * heard_s(self, self->strokes_tried) / period_s;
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

/* Of the same strokes, had each voice played them at random times. */
static double log_likelihood_as_noise(const listener *self) {
    double strokes_in[VOICES] = {0}, log_likelihood = 0;
    for (int i = 0; i < self->strokes_tried; i++)
        strokes_in[self->observations[i].voice]++;
    for (int v = 0; v < VOICES; v++)
        if (strokes_in[v] > 0)
            log_likelihood +=
                strokes_in[v] * (log(strokes_in[v] / heard_s(self, self->strokes_tried)) - 1);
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
    double patience =
        self->has_first_stroke ? 1 - heard_s(self, self->strokes_tried) / PATIENCE_S : 0;
    double gain = self->trials[winner].log_evidence - log_likelihood_as_noise(self) -
                  GAIN_OVER_NOISE_A_STROKE * self->strokes_tried;
    self->stage = FINDING_PERIOD;
    if (gain < 0) {
        forget_older_strokes(self);
        tempo_comb_init(&self->comb, &self->song);
    } else if (gain >= GAIN_OVER_NOISE && best - runner_up >= LEAD_NEEDED * patience) {
        self->stage = FOLLOWING_WINNER;
        begin_trial(self, winner);
    }
}

/* True once the beam has heard this many strokes. */
static bool feed_beam(listener *self, int strokes) {
    for (int i = 0; i < STROKES_A_STEP && self->strokes_fed < strokes; i++)
        beam_hear(&self->beam, self->observations[self->strokes_fed++]);
    return self->strokes_fed == strokes;
}

static void end_trial(listener *self) {
    trial *tried = &self->trials[self->present_trial];
    tried->log_evidence = self->beam.log_evidence;
    double last_stroke_s = self->observations[self->strokes_tried - 1].seconds;
    const groove *pattern = &estimate_of(&self->beam, last_stroke_s).leader->groove;
    tried->log_chance += EVIDENCE_TRUST * tried->log_evidence / sqrt(self->strokes_tried) +
                         USUAL_SNARE_WEIGHT * groove_usualness(pattern, VOICE_SNARE);
    if (self->has_first_stroke && tried->first_beat == 0)
        tried->log_chance += OPENS_IN_FIRST_BEAT;
    if (self->present_trial + 1 < self->trial_count)
        begin_trial(self, self->present_trial + 1);
    else
        judge_trials(self);
}

static bool downbeat_is_near(const listener *self, double clock_s, timeline *line,
                             double *downbeat) {
    *line = estimate_of(&self->beam, clock_s).line;
    *downbeat = self->song.beats_per_bar * ceil(line->beat / self->song.beats_per_bar);
    double beats_to_go = *downbeat - line->beat;
    return beats_to_go > CUE_UNTIL_BEATS && beats_to_go < CUE_FROM_BEATS;
}

bool listener_step(listener *self, double clock_s, timeline *line, double *downbeat) {
    if (self->stroke_count == 0)
        return false;
    if (clock_s > self->observations[self->stroke_count - 1].seconds + SILENCE_S) {
        listener_init(self, &self->song);
    } else if (self->stage == FOLLOWING_WINNER) {
        return feed_beam(self, self->stroke_count) &&
               downbeat_is_near(self, clock_s, line, downbeat);
    } else if (self->stage == TRYING) {
        if (feed_beam(self, self->strokes_tried))
            end_trial(self);
    } else if (clock_s >= self->next_look_s && self->stroke_count >= FEWEST_STROKES) {
        self->next_look_s = clock_s + LOOK_EVERY_S;
        if (tempo_comb_update(&self->comb, self->observations, self->stroke_count))
            plan_trials(self);
    }
    return false;
}
