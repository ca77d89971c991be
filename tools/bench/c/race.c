/* race AUDIO: prints the processor seconds that each runner takes over the audio, at best. They run
 * in turn, round after round, so that a busy machine slows them alike. */
#include <math.h>
#include <time.h>

#include "aubio_beats.h"
#include "raw_audio.h"

enum { ROUNDS = 5, AUBIO_DEFAULT_HOP_FRAMES = 512, MAX_BEATS = 4096 };

static double processor_s(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static void insist(bool followed, const char *runner) {
    if (!followed) {
        fprintf(stderr, "%s found no beat, so its time would mean nothing\n", runner);
        exit(1);
    }
}

static double time_core(raw_audio audio) {
    double start_s = processor_s();
    bs_core *core = armed_core(BS_START_COUNT_IN, BS_TRACKER_RIVALS);
    for (size_t done = 0; done + PERIOD_FRAMES <= audio.frames; done += PERIOD_FRAMES)
        bs_process(core, audio.samples + done * CHANNELS, PERIOD_FRAMES);
    insist(bs_read_status(core).playing, "the core");
    bs_destroy(core);
    return processor_s() - start_s;
}

static double time_aubio(const float *mono, size_t frames, unsigned hop_frames) {
    static double beats_s[MAX_BEATS];
    double start_s = processor_s();
    insist(aubio_beats(mono, frames, RATE_HZ, hop_frames, beats_s, MAX_BEATS) > 0, "aubio");
    return processor_s() - start_s;
}

int main(int count, char **arguments) {
    if (count != 2)
        return 2;
    raw_audio audio = read_raw_audio(arguments[1]);
    float *mono = malloc(audio.frames * sizeof *mono); /* aubio is not charged for the mixing */
    for (size_t frame = 0; frame < audio.frames; frame++)
        mono[frame] = (audio.samples[CHANNELS * frame] + audio.samples[CHANNELS * frame + 1]) / 2;

    double core_s = INFINITY, default_hop_s = INFINITY, period_hop_s = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        core_s = fmin(core_s, time_core(audio));
        default_hop_s =
            fmin(default_hop_s, time_aubio(mono, audio.frames, AUBIO_DEFAULT_HOP_FRAMES));
        period_hop_s = fmin(period_hop_s, time_aubio(mono, audio.frames, PERIOD_FRAMES));
    }
    printf("%f %f %f\n", core_s, default_hop_s, period_hop_s);
    free(mono);
}
