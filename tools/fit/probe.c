/* Runs the tracker's own parts on their own, so that the tables are fitted
 * through the very code that will use them. */
#include <string.h>

#include "follower.h"
#include "rivals/ear.h"
#include "rivals/verdict.h"

const int PROBE_CLUES = CLUES;

void probe_notes(const stroke *strokes, int count, note *notes) {
    ear listener;
    ear_init(&listener);
    for (int i = 0; i < count; i++)
        notes[i] = ear_hear(&listener, strokes[i]);
}

/* A row of clues for each slot after the first note's, up to the last note's. */
void probe_clues(const note *notes, const int *slots, int count, int beats_per_bar, float period_s,
                 groove_clues *rows) {
    groove pattern;
    groove_init(&pattern, &(bs_song){.beats_per_bar = beats_per_bar}, slots[0]);
    for (int i = 0; i < count; i++) {
        for (int slot = i ? slots[i - 1] + 1 : slots[0] + 1; slot <= slots[i]; slot++)
            groove_read_clues(&pattern, slot, period_s, rows++);
        groove_move_to(&pattern, slots[i]);
        groove_add_stroke(&pattern, notes[i].voice);
    }
}

/* Follows a take from its count-in and writes when the clock plays each beat. `numbers` are the
 * fields of a rival_model, without its padding. */
void probe_follow(const float *numbers, const note *notes, int count, int beats_per_bar,
                  double last_tap_s, double counted_period_s, double *beats_s, int beats) {
    static const double STEP_S = 0.01, NOTICE_S = 0.02, RESPONSIVENESS = 0.5;
    static beam rivals;
    rival_model model;
    size_t before_pulse_bytes = sizeof model.touch + sizeof model.odds;
    memcpy(&model, numbers, before_pulse_bytes);
    memcpy(&model.pulse, (const char *)numbers + before_pulse_bytes,
           offsetof(pulse_model, counted_rush) + sizeof(float));

    timeline counted = {last_tap_s, -1, 1 / counted_period_s};
    timeline clock = pulse_line_after_count(&model.pulse, counted);
    beam_init(&rivals, &model, MAX_RIVALS);
    beam_add(&rivals, &(bs_song){.beats_per_bar = beats_per_bar}, clock, 1);
    verdict now = verdict_of(&rivals, clock.seconds);
    for (int heard = 0, beat = 0; beat < beats;) {
        for (; heard < count && notes[heard].seconds + NOTICE_S < clock.seconds; heard++) {
            beam_hear(&rivals, notes[heard]);
            now = verdict_of(&rivals, notes[heard].seconds);
        }
        belief aim = {verdict_line_at(&now, clock.seconds), now.agreement};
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
