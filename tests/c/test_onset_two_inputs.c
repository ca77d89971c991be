/* Kick on the left and snare on the right. */
#include "synthetic_audio.h"

enum { TAPS = 4, BEATS = 12 };
static const double BEAT_S = 0.4;

typedef struct {
    double gain[2];
    double crosstalk;
} wiring;

static const wiring PLAIN = {{0.5, 0.5}, 0.02};

static void strike(audio *take, wiring rig, bs_drum name, double at_s, double level) {
    voice sound = name == BS_KICK ? KICK : SNARE;
    play(take, (int)name, sound, at_s, level * rig.gain[name]);
    play(take, !name, sound, at_s + 0.0005, level * rig.gain[!name] * rig.crosstalk);
}

static double beat_s(int beat) {
    return (beat + 1) * BEAT_S;
}

/* A count-in on the snare, then kick and snare by turns. */
static bs_drum drum_on(int beat) {
    return beat < TAPS || beat % 2 ? BS_SNARE : BS_KICK;
}

static audio groove(int rate_hz, wiring rig, double spare_s) {
    audio take = silence(rate_hz, 2, beat_s(BEATS) + spare_s);
    for (int beat = 0; beat < BEATS; beat++)
        strike(&take, rig, drum_on(beat), beat_s(beat), 1);
    add_hiss(&take, 0, 1e-4);
    return take;
}

static void check_groove(const hearing *heard, int other_strokes) {
    CHECK(heard->count == BEATS + other_strokes);
    for (int beat = 0; beat < BEATS; beat++)
        CHECK(strength_of(heard, drum_on(beat), beat_s(beat)) > 0.7f);
}

static void times_strokes_closely_and_soon_at_any_rate(void) {
    const int rates_hz[] = {22050, 31999, 32000, 44100, 48000, 63999, 64000, 88200, 96000};
    for (size_t index = 0; index < sizeof rates_hz / sizeof *rates_hz; index++) {
        int rate_hz = rates_hz[index];
        hearing heard = hear(groove(rate_hz, PLAIN, 0));
        check_groove(&heard, 0);
        /* The very first stroke takes longer: it shows whether the inputs differ. */
        for (int beat = 1; beat < BEATS; beat++) {
            CHECK_NEAR(heard.strokes[beat].seconds * rate_hz, round(beat_s(beat) * rate_hz), 2.5);
            CHECK(heard.reported_s[beat] - beat_s(beat) < 0.0041);
        }
    }
}

static void needs_no_gain_setting(void) {
    const double gains[] = {0.01, 0.1, 4}; /* the last one clips */
    for (int index = 0; index < 3; index++) {
        hearing heard = hear(groove(48000, (wiring){{gains[index], gains[index]}, 0.02}, 0));
        check_groove(&heard, 0);
    }
}

static void rejects_crosstalk_as_loud_as_its_source(void) {
    const wiring rigs[] = {{{1, 0.05}, 0.06}, {{0.05, 1}, 0.06}};
    for (int index = 0; index < 2; index++) {
        hearing heard = hear(groove(48000, rigs[index], 0));
        check_groove(&heard, 0);
    }
}

static void hears_through_hum_and_offset(void) {
    audio take = groove(48000, PLAIN, 0);
    add_hum(&take, 50, 0.01, 0.2);
    hearing heard = hear(take);
    check_groove(&heard, 0);
}

static void counts_in_on_the_kick(void) {
    audio take = silence(48000, 2, beat_s(TAPS));
    for (int tap = 0; tap < TAPS; tap++)
        strike(&take, PLAIN, BS_KICK, beat_s(tap), 1);
    hearing heard = hear(take);
    CHECK(heard.count == TAPS);
    for (int tap = 0; tap < TAPS; tap++)
        CHECK(strength_of(&heard, BS_KICK, beat_s(tap)) > 0.7f);
}

static void keeps_both_drums_through_a_long_four_on_the_floor(void) {
    enum { MORE = 160 };
    audio take = groove(22050, PLAIN, MORE * BEAT_S);
    for (int beat = BEATS; beat < BEATS + MORE; beat++) {
        strike(&take, PLAIN, BS_KICK, beat_s(beat), 1);
        if (beat % 2)
            strike(&take, PLAIN, BS_SNARE, beat_s(beat), 1);
    }
    hearing heard = hear(take);
    check_groove(&heard, MORE + MORE / 2);
}

static void grades_ghost_notes_like_velocity(void) {
    audio take = groove(48000, PLAIN, 1);
    strike(&take, PLAIN, BS_SNARE, beat_s(BEATS), 1.0 / 4);
    strike(&take, PLAIN, BS_SNARE, beat_s(BEATS + 1), 1.0 / 9);
    hearing heard = hear(take);
    CHECK_NEAR(strength_of(&heard, BS_SNARE, beat_s(BEATS)), 0.48, 0.06);
    CHECK_NEAR(strength_of(&heard, BS_SNARE, beat_s(BEATS + 1)), 0.32, 0.05);
}

static void follows_a_roll_and_a_flam(void) {
    audio take = groove(48000, PLAIN, 1.5);
    for (int index = 0; index < 8; index++)
        strike(&take, PLAIN, BS_SNARE, beat_s(BEATS) + 0.06 * index, 0.7);
    strike(&take, PLAIN, BS_SNARE, beat_s(BEATS + 2) - 0.025, 0.15);
    strike(&take, PLAIN, BS_SNARE, beat_s(BEATS + 2), 1);
    hearing heard = hear(take);
    check_groove(&heard, 10);
    CHECK(strength_of(&heard, BS_SNARE, beat_s(BEATS + 2)) > 0.7f);
}

static void rejects_bounce_and_bleed(void) {
    audio take = groove(48000, PLAIN, 0);
    for (int beat = TAPS; beat < BEATS; beat += 2) {
        strike(&take, PLAIN, BS_KICK, beat_s(beat) + 0.11, 0.3);
        play(&take, RIGHT, (voice){130, 1, 0.03, 0.2, 0.005}, beat_s(beat) + 0.2, 0.015);
        play_hi_hat(&take, RIGHT, beat_s(beat) + 0.3, 0.25);
    }
    hearing heard = hear(take);
    check_groove(&heard, 0);
}

static void follows_a_drop_in_level_between_songs(void) {
    const wiring quiet = {{0.03, 0.03}, 0.02};
    const int next_song = BEATS + 14;
    audio take = groove(48000, PLAIN, beat_s(next_song));
    for (int beat = 0; beat < BEATS; beat++)
        strike(&take, quiet, drum_on(beat), beat_s(next_song + beat), 1);
    hearing heard = hear(take);
    check_groove(&heard, BEATS);
    for (int beat = 0; beat < BEATS; beat++)
        CHECK(strength_of(&heard, drum_on(beat), beat_s(next_song + beat)) > 0.6f);
}

static void is_not_deafened_by_one_crack(void) {
    const wiring quiet = {{0.03, 0.03}, 0.02};
    audio take = groove(48000, quiet, 0);
    play(&take, RIGHT, (voice){900, 1, 0.001, 1, 0.001}, beat_s(6) + 0.2, 1);
    hearing heard = hear(take);
    for (int beat = 0; beat < BEATS; beat++)
        CHECK(strength_of(&heard, drum_on(beat), beat_s(beat)) > 0.55f);
}

static void carries_on_when_a_pickup_falls_off(void) {
    for (int dead = LEFT; dead <= RIGHT; dead++) {
        for (int from_beat = -1; from_beat < BEATS; from_beat += 8) {
            audio take = groove(48000, PLAIN, 0);
            for (int frame = frame_at(&take, beat_s(from_beat)); frame < take.frames; frame++)
                take.samples[2 * frame + dead] = 0;
            hearing heard = hear(take);
            for (int beat = 0; beat < BEATS; beat++)
                CHECK((int)drum_on(beat) == dead || has(&heard, drum_on(beat), beat_s(beat)));
            CHECK(heard.count <= BEATS);
        }
    }
}

static void finds_strokes_with_the_inputs_swapped(void) {
    audio take = silence(48000, 2, beat_s(BEATS));
    for (int beat = 0; beat < BEATS; beat++)
        play(&take, !drum_on(beat), drum_on(beat) == BS_KICK ? KICK : SNARE, beat_s(beat), 0.5);
    hearing heard = hear(take);
    CHECK(heard.count == BEATS);
    for (int beat = 0; beat < BEATS; beat++)
        CHECK(has(&heard, drum_on(beat) == BS_KICK ? BS_SNARE : BS_KICK, beat_s(beat)));
}

static void treats_a_stereo_mix_as_one_input(void) {
    const wiring mixes[] = {{{0.5, 0.5}, 1}, {{0.5, 0.4}, 0.6}};
    for (int index = 0; index < 2; index++) {
        hearing heard = hear(groove(48000, mixes[index], 0));
        CHECK(heard.count == BEATS);
        for (int beat = 0; beat < BEATS; beat++) {
            CHECK(heard.strokes[beat].drum == drum_on(beat));
            CHECK_NEAR(heard.strokes[beat].seconds, beat_s(beat), 0.0015);
        }
    }
}

static void notices_that_the_inputs_have_become_one(void) {
    enum { MORE = 30 };
    audio take = groove(22050, PLAIN, MORE * BEAT_S);
    for (int beat = BEATS; beat < BEATS + MORE; beat++)
        strike(&take, (wiring){{0.5, 0.5}, 1}, drum_on(beat), beat_s(beat), 1);
    hearing heard = hear(take);
    for (int back = 1; back <= 8; back++)
        CHECK_NEAR(heard.strokes[heard.count - back].seconds, beat_s(BEATS + MORE - back), 0.0015);
}

static void gives_one_stroke_a_tap_while_unsure_whether_the_inputs_are_one(void) {
    audio take = silence(48000, 2, beat_s(BEATS));
    for (int tap = 0; tap < BEATS; tap++)
        strike(&take, (wiring){{0.5, 0.5}, tap ? 0.6 : 0.4}, BS_SNARE, beat_s(tap), 1);
    CHECK(hear(take).count == BEATS);
}

int main(void) {
    times_strokes_closely_and_soon_at_any_rate();
    needs_no_gain_setting();
    rejects_crosstalk_as_loud_as_its_source();
    hears_through_hum_and_offset();
    counts_in_on_the_kick();
    keeps_both_drums_through_a_long_four_on_the_floor();
    grades_ghost_notes_like_velocity();
    follows_a_roll_and_a_flam();
    rejects_bounce_and_bleed();
    follows_a_drop_in_level_between_songs();
    is_not_deafened_by_one_crack();
    carries_on_when_a_pickup_falls_off();
    finds_strokes_with_the_inputs_swapped();
    treats_a_stereo_mix_as_one_input();
    notices_that_the_inputs_have_become_one();
    gives_one_stroke_a_tap_while_unsure_whether_the_inputs_are_one();
}
