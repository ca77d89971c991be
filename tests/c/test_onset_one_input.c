/* A whole kit, a guitar or a bass on one input. */
#include "synthetic_audio.h"

enum { BEATS = 8 };
static const double BEAT_S = 0.5;

static double beat_s(int beat) {
    return (beat + 1) * BEAT_S;
}

static audio groove(int rate_hz, double spare_s) {
    audio take = silence(rate_hz, 1, beat_s(BEATS) + spare_s);
    for (int beat = 0; beat < BEATS; beat++)
        play(&take, LEFT, beat % 2 ? SNARE : KICK, beat_s(beat), 0.4);
    add_hiss(&take, 0, 1e-4);
    return take;
}

static void check_groove(const hearing *heard, int other_strokes) {
    CHECK(heard->count == BEATS + other_strokes);
    for (int beat = 0; beat < BEATS; beat++) {
        CHECK(strength_of(heard, beat % 2 ? BS_SNARE : BS_KICK, beat_s(beat)) > 0.7f);
        CHECK(heard->reported_s[beat] - beat_s(beat) < 0.017);
    }
}

static void tells_kick_from_snare_at_any_rate(void) {
    const int rates_hz[] = {22050, 32000, 44100, 96000};
    for (int index = 0; index < 4; index++) {
        hearing heard = hear(groove(rates_hz[index], 0));
        check_groove(&heard, 0);
    }
}

static void reports_both_drums_at_once(void) {
    audio take = groove(48000, 0.5);
    play(&take, LEFT, KICK, beat_s(BEATS), 0.4);
    play(&take, LEFT, SNARE, beat_s(BEATS), 0.4);
    hearing heard = hear(take);
    check_groove(&heard, 2);
    CHECK(has(&heard, BS_KICK, beat_s(BEATS)) && has(&heard, BS_SNARE, beat_s(BEATS)));
}

static void leaves_out_the_hi_hat_but_not_a_ghost_note(void) {
    audio take = groove(48000, 0.5);
    for (int beat = 1; beat < BEATS; beat++)
        play_hi_hat(&take, LEFT, beat_s(beat) + BEAT_S / 2, 0.3);
    play(&take, LEFT, SNARE, beat_s(BEATS), 0.06);
    hearing heard = hear(take);
    CHECK(heard.count == BEATS + 1);
    CHECK(strength_of(&heard, BS_SNARE, beat_s(BEATS)) < 0.5f);
}

/* Each chord rings until the next, and its strings sound `spread_s` apart. */
static void check_strings(const double *pitches_hz, int strings, double spread_s) {
    audio take = silence(44100, 1, beat_s(BEATS));
    for (int beat = 0; beat < BEATS; beat++)
        for (int string = 0; string < strings; string++)
            pluck(&take, pitches_hz[beat % 2 ? strings - 1 - string : string],
                  beat_s(beat) + string * spread_s, BEAT_S, 0.2);
    add_hiss(&take, 0, 1e-4);
    hearing heard = hear(take);
    int strums = 0;
    for (int index = 0; index < heard.count; index++) {
        if (index > 0 && heard.strokes[index].seconds == heard.strokes[index - 1].seconds)
            continue;
        double late_s = heard.strokes[index].seconds - beat_s(strums++);
        CHECK(late_s > -0.001 && late_s < 0.002 + (strings - 1) * spread_s / 2);
    }
    CHECK(strums == BEATS);
}

static void hears_each_strum_once(void) {
    check_strings((const double[]){82.4, 123.5, 164.8, 207.7, 246.9, 329.6}, 6, 0.006);
}

static void hears_each_bass_note_once(void) {
    check_strings((const double[]){41.2}, 1, 0);
    check_strings((const double[]){98}, 1, 0);
}

int main(void) {
    tells_kick_from_snare_at_any_rate();
    reports_both_drums_at_once();
    leaves_out_the_hi_hat_but_not_a_ghost_note();
    hears_each_strum_once();
    hears_each_bass_note_once();
}
