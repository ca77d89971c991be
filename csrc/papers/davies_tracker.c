/* Repeated induction, after Davies, Brossier and Plumbley (2005): every 1.5 s the last 6 s of the
 * complex-domain detection function give a period (listen/tempo_comb.h) and an alignment
 * (beat_alignment.h), from which the next beats are predicted.
 *
 * The count-in or the listener gives the first context. The general state runs beside it, and
 * replaces it on finding a consistent period that resonates far better, and is not just the
 * present one halved or doubled. */
#include "beat_alignment.h"
#include "listen/tempo_comb.h"
#include "papers.h"

static const double WINDOW_S = 6, INDUCE_EVERY_S = 1.5;
static const double SAME_TEMPO_WITHIN_OCTAVES = 0.1, CONTRADICTING_RESONANCE = 1.5;
static const double RESTING_BELOW = 0.25; /* of the window's mean, since the last induction */

typedef enum { WAITING, FINDING_THE_PERIOD, ALIGNING } induction_stage;

typedef struct {
    timeline predicted;
    induction_stage stage;
    double next_induction_s;
    double first_heard_s;
    detection_window window;
    tempo_comb comb;
} davies;

static void begin(void *state, const bs_song *song, timeline counted) {
    davies *self = state;
    self->predicted = counted;
    self->stage = WAITING;
    self->next_induction_s = timeline_seconds_at(counted, 0) + INDUCE_EVERY_S;
    self->first_heard_s = timeline_seconds_at(counted, -song->beats_per_bar - 0.5);
    tempo_comb_init(&self->comb, song);
}

static void hear(void *state, stroke played, timeline clock) {
    (void)state, (void)played, (void)clock;
}

/* With no audio, as from MIDI drums, the strokes stand in for it. */
static bool open_window(davies *self, const detection_function *heard, double now_s) {
    bool has_audio = heard->audio_until_s > now_s - INDUCE_EVERY_S;
    double until_s = has_audio ? heard->audio_until_s : now_s;
    detection_window_open(&self->window, fmax(until_s - WINDOW_S, self->first_heard_s), until_s);
    return detection_window_add(&self->window, heard,
                                has_audio ? CURVE_COMPLEX_DIFFERENCE : CURVE_STROKES, 1);
}

static bool is_resting(const detection_window *window) {
    int frames = (int)fmin(INDUCE_EVERY_S / DETECTION_FRAME_S, window->frames);
    double sum = 0;
    for (int i = window->frames - frames; i < window->frames; i++)
        sum += window->values[i];
    return sum < RESTING_BELOW * frames;
}

static bool general_state_contradicts(const tempo_comb *comb, double period_s) {
    double octaves = log2(comb->general_period_s / period_s);
    return tempo_comb_is_consistent(comb) &&
           fabs(remainder(octaves, 1)) > SAME_TEMPO_WITHIN_OCTAVES &&
           tempo_comb_resonance(comb, comb->general_period_s) >
               CONTRADICTING_RESONANCE * tempo_comb_resonance(comb, period_s);
}

static void predict(davies *self) {
    timeline before = self->predicted;
    double period_s = tempo_comb_period_in_context(&self->comb, 1 / before.beats_per_s), beat_s;
    if (general_state_contradicts(&self->comb, period_s)) {
        period_s = self->comb.general_period_s;
        beat_s = align_beats(&self->window, period_s);
    } else {
        double last_beat = floor(timeline_beat_at(before, detection_window_last_s(&self->window)));
        beat_s =
            align_beats_in_context(&self->window, period_s, timeline_seconds_at(before, last_beat));
    }
    self->predicted = (timeline){beat_s, round(timeline_beat_at(before, beat_s)), 1 / period_s};
}

static void study(void *state, const detection_function *heard, double now_s) {
    davies *self = state;
    if (self->stage == ALIGNING) {
        predict(self);
        self->stage = WAITING;
    } else if (self->stage == FINDING_THE_PERIOD) {
        if (tempo_comb_work(&self->comb, &self->window))
            self->stage = ALIGNING;
    } else if (now_s >= self->next_induction_s) {
        self->next_induction_s = now_s + INDUCE_EVERY_S;
        if (open_window(self, heard, now_s) && !is_resting(&self->window))
            self->stage = FINDING_THE_PERIOD;
    }
}

static belief believe(const void *state, double seconds) {
    (void)seconds;
    const davies *self = state;
    return (belief){.drummer = self->predicted, .confidence = 1};
}

const tracker_methods davies_tracker = {
    .state_bytes = sizeof(davies),
    .begin = begin,
    .hear = hear,
    .study = study,
    .believe = believe,
};
