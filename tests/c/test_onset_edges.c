/* Beginnings, gaps, long runs and nonsense, on one input and on two. */
#include <fenv.h>

#include "synthetic_audio.h"

static void noise_alone_is_no_stroke(int channels) {
    for (int mains_hz = 50; mains_hz <= 60; mains_hz += 10) {
        audio take = silence(48000, channels, 1);
        add_hum(&take, mains_hz, 0.1, -0.3);
        CHECK(hear(take).count == 0);
    }
    audio take = silence(48000, channels, 20);
    add_hiss(&take, 0, 0.1);
    CHECK(hear(take).count == 0);
}

static void noise_after_a_mute_is_one_stroke_at_most(int channels) {
    audio take = silence(48000, channels, 6);
    add_hiss(&take, 1, 0.05);
    CHECK(hear(take).count <= 1);
}

static void catches_a_stroke_however_early(int channels) {
    for (int first_ms = 0; first_ms < 120; first_ms++) {
        audio take = silence(22050, channels, 0.4);
        play(&take, channels - 1, SNARE, first_ms * 1e-3, 0.5);
        add_hiss(&take, 0, 1e-3);
        hearing heard = hear(take);
        CHECK(heard.count == 1);
        CHECK_NEAR(heard.strokes[0].seconds, first_ms * 1e-3, 0.001);
    }
}

static void catches_every_stroke_out_of_digital_silence(int channels) {
    audio take = silence(22050, channels, 21);
    for (int index = 1; index <= 40; index++)
        play(&take, channels - 1, SNARE, 0.503 * index, 0.5);
    CHECK(hear(take).count == 40);
}

static void hiss_just_before_a_stroke_is_not_its_start(int channels) {
    enum { STROKES = 200 };
    audio take = silence(22050, channels, 0.2 * (STROKES + 2));
    for (int index = 1; index <= STROKES; index++)
        play(&take, channels - 1, (voice){220, 1, 0.01, 0.3, 0.01}, 0.2007 * index, 0.1);
    add_hiss(&take, 0, 0.01);
    hearing heard = hear(take);
    CHECK(heard.count == STROKES);
    for (int index = 1; index <= STROKES; index++)
        CHECK_NEAR(heard.strokes[index - 1].seconds, 0.2007 * index, 0.004);
}

static void a_gap_is_no_stroke(int channels) {
    audio take = silence(48000, channels, 2);
    for (int index = 1; index <= 3; index++)
        play(&take, channels - 1, SNARE, 0.5 * index, 0.5);
    add_hum(&take, 50, 0.005, 0.1);
    hearing heard = hear_from(take, 0, 0.9, 1.007); /* resumes while the second stroke rings */
    CHECK(heard.count == 2);
    CHECK(has(&heard, BS_SNARE, 0.5) && has(&heard, BS_SNARE, 1.5));
}

static void stays_exact_after_a_day(int channels) {
    const int64_t day_frames = INT64_C(96000) * 86400;
    audio take = silence(96000, channels, 1);
    play(&take, channels - 1, SNARE, 0.5, 0.5);
    hearing heard = hear_from(take, day_frames, 0, 0);
    CHECK(heard.count == 1);
    CHECK_NEAR(heard.strokes[0].seconds, 86400.5, 2.0 / 96000);
}

/* Denormal numbers, which some processors are slow with, raise the underflow flag. */
static void silence_breeds_no_denormals(int channels) {
    audio take = silence(48000, channels, 5);
    play(&take, LEFT, KICK, 0.2, 0.5);
    feclearexcept(FE_UNDERFLOW);
    CHECK(hear(take).count == 1);
    CHECK(!fetestexcept(FE_UNDERFLOW));
}

static void any_samples_give_sound_strokes(int channels, uint64_t seed) {
    int rate_hz = (int)random_between(&seed, BS_MIN_RATE_HZ, BS_MAX_RATE_HZ);
    int step = step_frames_at(rate_hz), total = 0;
    onset_detector *detector = onset_create(rate_hz, channels, step);
    double level[2] = {0}, offset = 0, latest_s[2] = {-1, -1};
    int64_t frame = 0;
    for (int index = 0; index < 6000; index++, frame += step) {
        for (int channel = 0; channel < channels; channel++)
            if (random_between(&seed, 0, 1) < 0.02)
                level[channel] = fmax(0, 8 * pow(10, random_between(&seed, -7, 0)) - 1e-5);
        if (random_between(&seed, 0, 1) < 0.002)
            offset = random_between(&seed, -8, 8);
        if (random_between(&seed, 0, 1) < 0.002)
            frame += (int64_t)pow(10, random_between(&seed, 0, 9));
        float samples[2 * ONSET_MAX_STEP_FRAMES];
        for (int at = 0; at < step * channels; at++)
            samples[at] = (float)(offset + level[at % channels] * random_between(&seed, -1, 1));

        stroke found[ONSET_MAX_STROKES_PER_STEP];
        int count = onset_process(detector, samples, frame, found);
        double now_s = (double)(frame + step) / rate_hz;
        CHECK(count >= 0 && count <= ONSET_MAX_STROKES_PER_STEP);
        for (const stroke *each = found; each < found + count; each++, total++) {
            CHECK(each->drum == BS_KICK || each->drum == BS_SNARE);
            CHECK(each->strength > 0 && each->strength <= 1);
            CHECK(each->seconds >= 0 && each->seconds < now_s && each->seconds > now_s - 0.11);
            CHECK(each->seconds > latest_s[each->drum]);
            latest_s[each->drum] = each->seconds;
        }
    }
    CHECK(total > 0);
    onset_destroy(detector);
}

int main(void) {
    for (int channels = 1; channels <= 2; channels++) {
        noise_alone_is_no_stroke(channels);
        noise_after_a_mute_is_one_stroke_at_most(channels);
        catches_a_stroke_however_early(channels);
        catches_every_stroke_out_of_digital_silence(channels);
        hiss_just_before_a_stroke_is_not_its_start(channels);
        a_gap_is_no_stroke(channels);
        stays_exact_after_a_day(channels);
        silence_breeds_no_denormals(channels);
        for (uint64_t seed = 0; seed < 20; seed++)
            any_samples_give_sound_strokes(channels, seed);
    }
}
