/* Taught sounds, where their buffers are longest and shortest. */
#include "synthetic_audio.h"

static const double STROKES_S[] = {0, 0.5, 1};

/* A kick is taught as the snare, so that only the teaching can give it that name. */
static void follows_the_teaching_from_the_first_frame(int rate_hz) {
    audio take = silence(rate_hz, 1, 1.5);
    for (int index = 0; index < 3; index++)
        play(&take, LEFT, KICK, STROKES_S[index], 0.4);
    const float *second = &take.samples[frame_at(&take, 0.5 - BS_TIMBRE_BEFORE_MS / 1000.0)];
    bs_sounds sounds = {.snare = bs_measure_timbre(second, rate_hz)};

    int step = step_frames_at(rate_hz), snares = 0;
    onset_detector *detector = onset_create(rate_hz, 1, step);
    CHECK(detector);
    onset_set_sounds(detector, &sounds);
    for (int frame = 0; frame + step <= take.frames; frame += step) {
        stroke found[ONSET_MAX_STROKES_PER_STEP];
        for (int count = onset_process(detector, &take.samples[frame], frame, found); count--;) {
            CHECK(found[count].drum == BS_SNARE);
            snares++;
        }
    }
    CHECK(snares >= 2);
    onset_destroy(detector);
    free(take.samples);
}

int main(void) {
    follows_the_teaching_from_the_first_frame(BS_MIN_RATE_HZ);
    follows_the_teaching_from_the_first_frame(BS_MAX_RATE_HZ);
}
