/* Runs the tracker's own parts on their own, so that the tables are fitted
 * through the very code that will use them. */
#include <string.h>

#include "follower.h"
#include "rivals/estimate.h"
#include "rivals/observation.h"

const int PROBE_FEATURES = FEATURES;

void probe_observations(const stroke *strokes, int count, observation *observations) {
    recent_strokes recent;
    recent_strokes_init(&recent);
    for (int i = 0; i < count; i++)
        observations[i] = observe_stroke(&recent, strokes[i]);
}

/* A row of features for each slot after the first stroke's, up to the last stroke's. */
void probe_features(const observation *observations, const int *slots, int count, int beats_per_bar,
                    float period_s, groove_features *rows) {
    groove pattern;
    groove_init(&pattern, &(bs_song){.beats_per_bar = beats_per_bar}, slots[0]);
    for (int i = 0; i < count; i++) {
        for (int slot = i ? slots[i - 1] + 1 : slots[0] + 1; slot <= slots[i]; slot++)
            groove_read_features(&pattern, slot, period_s, rows++);
        groove_move_to(&pattern, slots[i]);
        groove_add_stroke(&pattern, observations[i].voice);
    }
}

/* Follows a take from its count-in and writes when the clock plays each beat. `numbers` are the
 * fields of a hypothesis_model, without its padding. */
void probe_follow(const float *numbers, const observation *observations, int count,
                  int beats_per_bar, double last_tap_s, double counted_period_s, double *beats_s,
                  int beats) {
    static const double STEP_S = 0.01, NOTICE_S = 0.02, RESPONSIVENESS = 0.5;
    static beam hypotheses;
    hypothesis_model model;
    size_t before_tempo_bytes = sizeof model.microtiming + sizeof model.odds;
    memcpy(&model, numbers, before_tempo_bytes);
    memcpy(&model.tempo, (const char *)numbers + before_tempo_bytes,
           offsetof(tempo_model, counted_rush) + sizeof(float));

    timeline counted = {last_tap_s, -1, 1 / counted_period_s};
    timeline clock = line_after_count(&model.tempo, counted);
    beam_init(&hypotheses, &model, MAX_HYPOTHESES);
    beam_add(&hypotheses, &(bs_song){.beats_per_bar = beats_per_bar}, clock, 1);
    estimate now = estimate_of(&hypotheses, clock.seconds);
    for (int heard = 0, beat = 0; beat < beats;) {
        for (; heard < count && observations[heard].seconds + NOTICE_S < clock.seconds; heard++) {
            beam_hear(&hypotheses, observations[heard]);
            now = estimate_of(&hypotheses, observations[heard].seconds);
        }
        belief aim = {estimate_line_at(&now, clock.seconds), now.agreement};
        if (beat > 0)
            clock.beats_per_s = follower_speed(clock, aim, RESPONSIVENESS, STEP_S);
        clock.seconds += STEP_S;
        clock.beat += STEP_S * clock.beats_per_s;
        if (clock.beat >= beat) {
            beats_s[beat] = timeline_seconds_at(clock, beat);
            beat++;
        }
    }
}
