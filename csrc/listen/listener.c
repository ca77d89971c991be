#include "listener.h"

#include <string.h>

#include "rivals/estimate.h"

static const double LEVELS[METRICAL_LEVELS] = {1, 1.0 / 2, 2, 2.0 / 3, 3.0 / 2, 3.0 / 4, 4.0 / 3};
/* One input brings more strokes to try, and a fuller detection function to choose levels by. */
static const int LEVELS_TRIED[HEARINGS] = {[DRUMS_APART] = 5, [ONE_INPUT] = 3};
static const double FIRST_LOOK_S = 3, LOOK_EVERY_S = 0.4;
static const double SILENCE_S = 3.2; /* then what was played was not the song */
static const double WINDOW_MARGIN_S = 0.05, AUDIO_OVER_AFTER_S = 0.6;
static const float FLUX_SHARE = 0.5f;
static const double AGREE_WITHIN_BEATS = 0.2, AGREE_WITHIN_TEMPO = 0.04;

/* The lead that settles it falls to nothing as the band is kept waiting. Waiting helps less on one
 * input, where the opening is the best clue to the bar. */
static const double LEAD_NEEDED[HEARINGS] = {[DRUMS_APART] = 6, [ONE_INPUT] = 2};
static const double PATIENCE_S[HEARINGS] = {[DRUMS_APART] = 13, [ONE_INPUT] = 8};

/* In log likelihoods. Random strokes came to at most 21 in a thousand seconds. */
static const double REGULARITY_NEEDED = 22, COST_A_STROKE = 0.6, WORTH_OF_RESONANCE = 0.3;

static const double CUE_FROM_BEATS = 1.1,
                    CUE_UNTIL_BEATS = 0.6; /* twice as many if they are eighths */

enum { FEWEST_STROKES = 7, STROKES_A_STEP = 2 };

void listener_init(listener *self, const bs_song *song) {
    self->song = *song;
    self->stage = BETWEEN_LOOKS;
    self->stroke_count = 0;
    self->has_first_stroke = true;
    self->look_began_s = -INFINITY;
    self->verdict = (verdict){0};
    recent_strokes_init(&self->recent);
    tempo_comb_init(&self->comb, song);
}

static void forget_older_strokes(listener *self) {
    int count = self->stroke_count / 3;
    self->stroke_count -= count;
    memmove(self->observations, self->observations + count,
            (size_t)self->stroke_count * sizeof(observation));
    self->has_first_stroke = false;
    self->stage = BETWEEN_LOOKS;
    tempo_comb_init(&self->comb, &self->song);
}

void listener_hear(listener *self, stroke played) {
    if (self->stroke_count == LISTENER_STROKES)
        forget_older_strokes(self);
    self->observations[self->stroke_count++] = observe_stroke(&self->recent, played);
}

static double heard_s(const listener *self, int strokes) {
    return self->observations[strokes - 1].seconds - self->observations[0].seconds;
}

static excerpt excerpt_tried(const listener *self) {
    return (excerpt){&self->song,         self->hearing,          self->observations,
                     self->strokes_tried, self->has_first_stroke, &self->window,
                     &self->comb};
}

static void begin_look(listener *self, const detection_function *heard, double clock_s) {
    self->look_began_s = clock_s;
    self->strokes_tried = self->stroke_count;
    detection_window_open(&self->window, self->observations[0].seconds - WINDOW_MARGIN_S,
                          self->observations[self->stroke_count - 1].seconds + WINDOW_MARGIN_S);
    /* Two pickups may pass for one input until both have been struck; their audio then stops. */
    bool has_audio = heard->audio_until_s > clock_s - AUDIO_OVER_AFTER_S &&
                     detection_window_add(&self->window, heard, CURVE_FLUX, FLUX_SHARE);
    detection_window_add(&self->window, heard, CURVE_STROKES, has_audio ? 1 - FLUX_SHARE : 1);
    self->hearing = has_audio ? ONE_INPUT : DRUMS_APART;
    self->stage = FINDING_PERIOD;
}

static void begin_trial(listener *self, int index) {
    excerpt heard = excerpt_tried(self);
    self->present_trial = index;
    self->strokes_fed = 0;
    trial_begin(&self->trials[index], &heard, &self->beam);
}

static void plan_trials(listener *self) {
    excerpt heard = excerpt_tried(self);
    double periods_s[METRICAL_LEVELS], promises[METRICAL_LEVELS];
    for (int level = 0; level < METRICAL_LEVELS; level++) {
        periods_s[level] =
            tempo_comb_peak_near(&self->comb, self->comb.general_period_s * LEVELS[level]);
        promises[level] = trial_promise(&heard, periods_s[level]);
    }
    self->trial_count = 0;
    for (int tried = 0; tried < LEVELS_TRIED[self->hearing]; tried++) {
        int best = 0;
        for (int level = 1; level < METRICAL_LEVELS; level++)
            best = promises[level] > promises[best] ? level : best;
        for (int beat = 0; beat < self->song.beats_per_bar && isfinite(promises[best]); beat++)
            self->trials[self->trial_count++] =
                (trial){.period_s = periods_s[best], .first_beat = beat};
        promises[best] = -INFINITY;
    }
    self->stage = self->trial_count > 0 ? TRYING : BETWEEN_LOOKS;
    if (self->stage == TRYING)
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

/* Two beams may have come to the same beats from different starts. */
static bool agree(const listener *self, const trial *one, const trial *other) {
    double last_s = self->observations[self->strokes_tried - 1].seconds;
    double apart = timeline_beat_at(one->line, last_s) - timeline_beat_at(other->line, last_s);
    return fabs(remainder(apart, self->song.beats_per_bar)) < AGREE_WITHIN_BEATS &&
           fabs(one->line.beats_per_s / other->line.beats_per_s - 1) < AGREE_WITHIN_TEMPO;
}

static double lead_of(const listener *self, const trial *winner) {
    double odds_against = 1e-12;
    for (const trial *other = self->trials; other < self->trials + self->trial_count; other++)
        if (!agree(self, winner, other))
            odds_against += exp(other->log_chance - winner->log_chance);
    return -log(odds_against);
}

/* How much better than noise the winner explains the strokes and the detection function. */
static double regularity_of(const listener *self, const trial *winner) {
    double resonance = tempo_comb_resonance(&self->comb, winner->period_s);
    return winner->log_evidence - log_likelihood_as_noise(self) +
           self->strokes_tried * (WORTH_OF_RESONANCE * (resonance - 1) - COST_A_STROKE);
}

static void end_look(listener *self, double clock_s) {
    int best = 0;
    for (int i = 1; i < self->trial_count; i++)
        if (self->trials[i].log_chance > self->trials[best].log_chance)
            best = i;
    const trial *winner = &self->trials[best];
    excerpt heard = excerpt_tried(self);
    double regularity = regularity_of(self, winner);
    self->verdict = (verdict){.looks = self->verdict.looks + 1,
                              .line = winner->line,
                              .lead = lead_of(self, winner),
                              .has_beat = regularity >= REGULARITY_NEEDED &&
                                          !trial_is_too_sparse(winner, &heard)};
    self->look_took_s = clock_s - self->look_began_s;
    self->stage = BETWEEN_LOOKS;

    double waited = heard_s(self, self->strokes_tried) / PATIENCE_S[self->hearing];
    double patience = self->has_first_stroke ? 1 - waited : 0;
    self->winner = best;
    self->verdict.is_settled =
        self->verdict.has_beat && self->verdict.lead >= LEAD_NEEDED[self->hearing] * patience;
    if (regularity < 0 && patience <= 0)
        forget_older_strokes(self);
}

void listener_accept(listener *self) {
    self->stage = FOLLOWING_WINNER;
    begin_trial(self, self->winner);
}

/* True once the beam has heard this many strokes. */
static bool feed_beam(listener *self, int strokes) {
    for (int i = 0; i < STROKES_A_STEP && self->strokes_fed < strokes; i++)
        beam_hear(&self->beam, self->observations[self->strokes_fed++]);
    return self->strokes_fed == strokes;
}

static void end_trial(listener *self, double clock_s) {
    excerpt heard = excerpt_tried(self);
    trial_judge(&self->trials[self->present_trial], &heard, &self->beam);
    if (self->present_trial + 1 < self->trial_count)
        begin_trial(self, self->present_trial + 1);
    else
        end_look(self, clock_s);
}

bool listener_nears_downbeat(listener *self, double clock_s, timeline *line, double *downbeat) {
    if (self->stage != FOLLOWING_WINNER || !feed_beam(self, self->stroke_count))
        return false;
    double cue_beats = self->song.in_eighths ? 2 : 1, bar = self->song.beats_per_bar;
    *line = estimate_of(&self->beam, clock_s).line;
    *downbeat = bar * ceil((line->beat + CUE_UNTIL_BEATS * cue_beats) / bar);
    double to_cue_s = timeline_seconds_at(*line, *downbeat - CUE_FROM_BEATS * cue_beats) - clock_s;
    if (to_cue_s > LOOK_EVERY_S + self->look_took_s)
        self->stage = BETWEEN_LOOKS;
    return to_cue_s <= 0;
}

static bool is_time_to_look(const listener *self, double clock_s) {
    return self->stroke_count >= FEWEST_STROKES && clock_s >= self->look_began_s + LOOK_EVERY_S &&
           heard_s(self, self->stroke_count) >= FIRST_LOOK_S;
}

bool listener_look(listener *self, const detection_function *heard, double clock_s) {
    int looks = self->verdict.looks;
    if (self->stroke_count == 0)
        return false;
    if (clock_s > self->observations[self->stroke_count - 1].seconds + SILENCE_S) {
        listener_init(self, &self->song);
    } else if (self->stage == TRYING) {
        if (feed_beam(self, self->strokes_tried))
            end_trial(self, clock_s);
    } else if (self->stage == FINDING_PERIOD) {
        if (tempo_comb_work(&self->comb, &self->window))
            plan_trials(self);
    } else if (self->stage == BETWEEN_LOOKS && is_time_to_look(self, clock_s)) {
        begin_look(self, heard, clock_s);
    }
    return self->verdict.looks > looks;
}
