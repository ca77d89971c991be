#include "trial.h"

#include "rivals/estimate.h"
#include "song.h"

static const double USUAL_BPM = 105, USUAL_SPREAD = 0.22, EXPECTED_SPREAD = 0.1;
static const double RULED_OUT_SPREADS = 3.8, PROMISE_OF_RESONANCE = 8;
static const float OPENS_ON_BEAT_ODDS = 5, OPENS_ON_ONE_ODDS = 100; /* against a sixteenth off it */
static const double ON_WITHIN_BEATS = 0.13, PLACE_REACH_S = 0.012;
static const double FAINT = 0.3; /* of the window's mean; keeps logarithms of its weight finite */
static const double TOGETHER_S = 0.06, FEWEST_MOMENTS_A_BAR = 1.25, FEWEST_KICKS_SHARE = 0.1;
enum {
    ALL_VOICES = (1 << VOICES) - 1,
    PICKUP_VOICES = 1 << VOICE_SNARE | 1 << VOICE_GHOST | 1 << VOICE_TOM
};
static const float MIDDLING_USUALNESS = -2;
enum { BEAM_WIDTH = 8 };

static double log_tempo_ratio(const bs_song *song, double period_s, double written_bpm) {
    return -log(period_s * beats_per_s_at(song, written_bpm));
}

static double tempo_spreads(const bs_song *song, double period_s) {
    return song->expected_bpm > 0
               ? log_tempo_ratio(song, period_s, song->expected_bpm) / EXPECTED_SPREAD
               : log_tempo_ratio(song, period_s, USUAL_BPM) / USUAL_SPREAD;
}

static double log_resonance(const excerpt *heard, double period_s) {
    return log(FAINT + tempo_comb_resonance(heard->comb, period_s));
}

double trial_promise(const excerpt *heard, double period_s) {
    double spreads = tempo_spreads(heard->song, period_s);
    if (fabs(spreads) > RULED_OUT_SPREADS)
        return -INFINITY;
    return PROMISE_OF_RESONANCE * log_resonance(heard, period_s) - square(spreads) / 2;
}

static int sixteenths_per_beat(const bs_song *song) {
    return 2 * eighths_per_beat(song);
}

void trial_begin(const trial *self, const excerpt *heard, beam *hypotheses) {
    int sixteenths = sixteenths_per_beat(heard->song);
    beam_init(hypotheses, &HYPOTHESIS_MODEL, BEAM_WIDTH);
    for (int sixteenth = 0; sixteenth < sixteenths; sixteenth++) {
        double beat = self->first_beat + (double)sixteenth / sixteenths;
        float odds = sixteenth > 0 ? 1 : OPENS_ON_BEAT_ODDS;
        if (heard->has_first_stroke && beat == 0)
            odds = OPENS_ON_ONE_ODDS;
        timeline line = {heard->observations[0].seconds, beat, 1 / self->period_s};
        beam_add(hypotheses, heard->song, line, odds);
    }
}

static bool is_near_multiple(double beat, double beats) {
    return fabs(remainder(beat, beats)) < ON_WITHIN_BEATS;
}

static bool is_among(observation played, unsigned voices) {
    return voices >> played.voice & 1;
}

static bool first_is_on_one(const trial *self, const excerpt *heard, unsigned voices) {
    for (int i = 0; i < heard->stroke_count; i++)
        if (is_among(heard->observations[i], voices))
            return is_near_multiple(timeline_beat_at(self->line, heard->observations[i].seconds),
                                    heard->song->beats_per_bar);
    return false;
}

/* Strokes that come together are one moment. */
static bool come_once_a_bar(const trial *self, const excerpt *heard, unsigned voices) {
    double last_s = -INFINITY, first_s = INFINITY;
    int moments = 0;
    for (int i = 0; i < heard->stroke_count; i++)
        if (is_among(heard->observations[i], voices)) {
            moments += heard->observations[i].seconds > last_s + TOGETHER_S;
            last_s = heard->observations[i].seconds;
            first_s = fmin(first_s, last_s);
        }
    double bars = (last_s - first_s) / (self->period_s * heard->song->beats_per_bar);
    return moments <= 1 || moments - 1 < FEWEST_MOMENTS_A_BAR * bars;
}

bool trial_is_too_sparse(const trial *self, const excerpt *heard) {
    return come_once_a_bar(self, heard, ALL_VOICES);
}

static void read_opening(trial *self, const excerpt *heard) {
    int bar = heard->song->beats_per_bar;
    self->clues[CLUE_OPENS_ON_ONE] = is_near_multiple(self->line.beat, bar);
    self->clues[CLUE_OPENS_ON_A_BEAT] = is_near_multiple(self->line.beat, 1);
    self->clues[CLUE_OPENS_WITH_PICKUP] = fmod(self->line.beat + ON_WITHIN_BEATS, bar) > bar - 1;
    self->clues[CLUE_GROOVE_OPENS_ON_ONE] =
        first_is_on_one(self, heard, ALL_VOICES & ~PICKUP_VOICES);
}

static bool has_kick(const excerpt *heard) {
    int kicks = 0;
    for (int i = 0; i < heard->stroke_count; i++)
        kicks += heard->observations[i].voice == VOICE_KICK;
    return kicks >= FEWEST_KICKS_SHARE * heard->stroke_count;
}

static void read_pattern(trial *self, const excerpt *heard, const groove *pattern) {
    self->clues[CLUE_USUAL_KICK] = self->clues[CLUE_USUAL_SNARE] = MIDDLING_USUALNESS;
    /* A lone accent may be anywhere in its bar: reggae's one drop is on the third beat. Whatever
     * keeps the time then speaks for the kick. */
    bool is_lone = come_once_a_bar(self, heard, 1 << VOICE_KICK | 1 << VOICE_SNARE);
    self->clues[CLUE_FIRST_KICK_ON_ONE] =
        heard->has_first_stroke &&
        first_is_on_one(self, heard, is_lone ? ALL_VOICES & ~PICKUP_VOICES : 1 << VOICE_KICK);
    if (is_lone)
        return;
    if (heard->song->in_eighths) /* what is usual was learnt from bars of quarter notes */
        return;
    self->clues[CLUE_USUAL_KICK] = groove_usualness(pattern, VOICE_KICK);
    if (has_kick(heard)) /* otherwise the snare is likely a guitar */
        self->clues[CLUE_USUAL_SNARE] = groove_usualness(pattern, VOICE_SNARE);
}

/* The window's mean at `beat` and every `apart` beats from it. */
static double weight_at(const detection_window *window, timeline line, double beat, double apart) {
    double first = beat + apart * ceil((timeline_beat_at(line, window->first_s) - beat) / apart);
    double sum = 0;
    int count = 0;
    for (double at_s = timeline_seconds_at(line, first); at_s < detection_window_last_s(window);
         at_s += apart / line.beats_per_s, count++)
        sum += larger(detection_window_at(window, at_s),
                      larger(detection_window_at(window, at_s - PLACE_REACH_S),
                             detection_window_at(window, at_s + PLACE_REACH_S)));
    return count ? sum / count : 0;
}

static void read_weights(trial *self, const excerpt *heard) {
    const detection_window *window = heard->window;
    int bar = heard->song->beats_per_bar, eighths = eighths_per_beat(heard->song);
    double weakest = INFINITY, on_eighths = 0, eighth = 1.0 / eighths;
    for (int beat = 0; beat < bar; beat++)
        weakest = fmin(weakest, weight_at(window, self->line, beat, bar));
    for (int i = 1; i < eighths; i++)
        on_eighths += weight_at(window, self->line, i * eighth, 1) / (eighths - 1);
    double on_sixteenths = weight_at(window, self->line, eighth / 2, eighth);
    self->clues[CLUE_WEIGHT_ON_BEATS] = (float)log(FAINT + weight_at(window, self->line, 0, 1));
    self->clues[CLUE_WEIGHT_ON_WEAKEST_BEAT] = (float)log(FAINT + weakest);
    self->clues[CLUE_WEIGHT_ON_EIGHTHS] = (float)log(FAINT + on_eighths);
    self->clues[CLUE_WEIGHT_ON_SIXTEENTHS] = (float)log(FAINT + on_sixteenths);
}

/* The groove begins with that stroke, unless the leader took it for a stray. */
static double beat_of_first_stroke(const trial *self, const groove *pattern, double roughly) {
    double begun = (double)pattern->first_slot / PLACES;
    return fabs(begun - roughly) < fabs(self->first_beat - roughly) ? begun : self->first_beat;
}

void trial_judge(trial *self, const excerpt *heard, const beam *hypotheses) {
    const bs_song *song = heard->song;
    double first_s = heard->observations[0].seconds;
    double last_s = heard->observations[heard->stroke_count - 1].seconds;
    estimate last = estimate_of(hypotheses, last_s);
    const groove *pattern = &last.leader->groove;
    double last_beat = timeline_beat_at(last.line, last_s);
    double first_beat =
        beat_of_first_stroke(self, pattern, last_beat - (last_s - first_s) / self->period_s);
    double beats = fmax(last_beat - first_beat, 1);
    self->line = (timeline){first_s, first_beat, beats / (last_s - first_s)};
    self->log_evidence = hypotheses->log_evidence;

    float *clues = self->clues;
    for (clue each = 0; each < CLUES; each++)
        clues[each] = 0;
    double root_count = sqrt(heard->stroke_count),
           prior = -square(tempo_spreads(song, self->period_s)) / 2;
    clues[CLUE_USUAL_TEMPO] = song->expected_bpm > 0 ? 0 : (float)prior;
    clues[CLUE_SLOWNESS] = (float)-log_tempo_ratio(song, self->period_s, USUAL_BPM);
    clues[CLUE_EVIDENCE] = (float)(self->log_evidence / root_count);
    clues[CLUE_EVIDENCE_A_STROKE] = (float)(self->log_evidence / heard->stroke_count);
    clues[CLUE_BEATS_HEARD] = (float)(beats / root_count);
    read_pattern(self, heard, pattern);
    if (heard->has_first_stroke)
        read_opening(self, heard);
    read_weights(self, heard);
    clues[CLUE_RESONANCE] = (float)log_resonance(heard, self->period_s);
    clues[CLUE_BAR_REPEATS] =
        (float)log(FAINT + tempo_comb_tooth(heard->comb, song->beats_per_bar * self->period_s));

    self->log_chance = song->expected_bpm > 0 ? prior : 0;
    for (clue each = 0; each < CLUES; each++)
        self->log_chance += (double)CLUE_WEIGHTS[heard->hearing][each] * clues[each];
}
