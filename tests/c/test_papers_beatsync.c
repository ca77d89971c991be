/* BeatSync's parts against the numbers in Adey's thesis. Its beats count from 1, and ours from 0.
 */
#include "check.h"
#include "papers/interception.h"
#include "papers/line_fit.h"

static const double EXACT = 1e-9;

static const beatsync_settings THESIS = {
    .beat_division = 4,
    .window_beats = 8,
    .accuracy_s = 0.04,
    .snare_weight = 0.5,
    .eighth_weight = 0.5,
    .sub_beat_weight = 0.25,
    .count_in_weight = 1,
    .min_spread_beats = 0.5,
    .change_interval_s = 0.3,      /* 4.2.5.5 */
    .max_offset_beats_per_s = 0.4, /* 4.2.5.5 */
    .close_enough_s = 0.01,        /* 4.2.5.4 */
};

/* The example of 3.2.3.1: 120 BPM from t = 0. */
static const timeline EXAMPLE = {.seconds = 0, .beat = 0, .beats_per_s = 2};

static line_fit counted_in(void) {
    line_fit fit;
    line_fit_begin(&fit, &THESIS, &(bs_song){.beats_per_bar = 4}, EXAMPLE);
    return fit;
}

static void play(line_fit *fit, bs_drum drum, double seconds) {
    line_fit_hear(fit, (stroke){seconds, drum, 1});
}

static placed_onset only_onset(bs_drum drum, double seconds) {
    line_fit fit = counted_in();
    play(&fit, drum, seconds);
    return fit.onsets[fit.next - 1];
}

/* 3.2.3.1: "the 16th beat of the piece will occur at 7.5 s", whatever the weights. */
static void perfect_onsets_give_the_examples_line(void) {
    line_fit fit = counted_in();
    const double beats[] = {0, 1, 2, 3, 3.5, 4.75, 5, 6};
    for (size_t index = 0; index < sizeof beats / sizeof *beats; index++)
        play(&fit, index % 2 ? BS_SNARE : BS_KICK, beats[index] / 2);
    CHECK_NEAR(fit.line.beats_per_s, 2, EXACT);
    CHECK_NEAR(timeline_seconds_at(fit.line, 15), 7.5, EXACT);
}

/* 4.2.3.1, with the position that it uses to explain rounding. */
static void an_onset_takes_the_nearest_sub_beat(void) {
    CHECK(only_onset(BS_KICK, 3.72 / 2).beat == 3.75);

    line_fit fit;
    line_fit_begin(&fit, &THESIS, &(bs_song){.beats_per_bar = 2, .compound = true}, EXAMPLE);
    play(&fit, BS_KICK, 3.72 / 2);
    CHECK_NEAR(fit.onsets[fit.next - 1].beat, 3 + 2.0 / 3, EXACT);
}

/* Equations 4.1 and 4.2 for four taps of weight 1 and a kick 40 ms late, which weighs exp(-1/2).
 * The expected line is numpy.polyfit's. */
static void the_line_is_the_weighted_least_squares_fit(void) {
    line_fit fit = counted_in();
    play(&fit, BS_KICK, 0.04);
    CHECK_NEAR(fit.line.beats_per_s, 1.9744396, 1e-6);
    CHECK_NEAR(timeline_beat_at(fit.line, 0), -0.0381424, 1e-6);
}

static void weights_follow_the_three_rules_of_4_2_3_2(void) {
    double best = only_onset(BS_KICK, 1).weight;
    CHECK(only_onset(BS_KICK, 1.03).weight < best);
    CHECK(only_onset(BS_SNARE, 1).weight < best);
    CHECK(only_onset(BS_KICK, 1.25).weight < best);
    CHECK(only_onset(BS_SNARE, 1.18).weight > 0);
}

static void onsets_before_the_window_are_forgotten(void) {
    line_fit fit = counted_in();
    for (int beat = 0; beat <= 8; beat++)
        play(&fit, BS_KICK, beat * 0.51);
    CHECK_NEAR(fit.line.beats_per_s, 1 / 0.51, EXACT);
}

static void a_lone_flam_after_a_rest_keeps_the_tempo(void) {
    line_fit fit = counted_in();
    play(&fit, BS_SNARE, 20.01);
    play(&fit, BS_SNARE, 20.03);
    CHECK(fit.line.beats_per_s == 2);
    CHECK_NEAR(timeline_seconds_at(fit.line, 40), 20.02, 0.005);
}

static double tempo_when_ahead(double beats) {
    return interception_tempo(&THESIS, 4, EXAMPLE, (timeline){10, 20 + beats, 1.9});
}

/* 4.2.5.4, step 2: 10 ms is 0.02 beats at 120 BPM. */
static void within_ten_milliseconds_it_matches_the_tempo(void) {
    CHECK(tempo_when_ahead(0.019) == 2 && tempo_when_ahead(-0.019) == 2);
    CHECK(tempo_when_ahead(0.021) < 2 && tempo_when_ahead(-0.021) > 2);
}

/* Steps 3 to 5: 0.3 beats take 0.75 s at 0.4 beats a second, so they meet at the change at 0.9 s.
 */
static void it_intercepts_at_a_later_change(void) {
    CHECK_NEAR(tempo_when_ahead(-0.3), 2 + 0.3 / 0.9, EXACT);
    CHECK_NEAR(tempo_when_ahead(0.06), 2 - 0.06 / 0.3, EXACT);
    for (double beats = -2; beats < 2; beats += 0.01)
        CHECK_NEAR(tempo_when_ahead(beats), 2, 0.4 + EXACT);
}

/* 4.2.5.3: a machine eight beats behind does not catch up the eight beats. */
static void it_makes_for_the_nearest_bar(void) {
    CHECK(tempo_when_ahead(-8) == 2);
    CHECK_NEAR(tempo_when_ahead(3), tempo_when_ahead(-1), EXACT);
    CHECK(tempo_when_ahead(3) > 2);
}

int main(void) {
    perfect_onsets_give_the_examples_line();
    an_onset_takes_the_nearest_sub_beat();
    the_line_is_the_weighted_least_squares_fit();
    weights_follow_the_three_rules_of_4_2_3_2();
    onsets_before_the_window_are_forgotten();
    a_lone_flam_after_a_rest_keeps_the_tempo();
    within_ten_milliseconds_it_matches_the_tempo();
    it_intercepts_at_a_later_change();
    it_makes_for_the_nearest_bar();
}
