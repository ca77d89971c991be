#include "onset/timbre.h"

#include <math.h>

#include "numeric.h"

/* Closest together where drums have their lowest notes. Stored timbres depend on these. */
static const double CENTRE_HZ[BS_TIMBRE_BANDS] = {55, 95, 160, 280, 500, 1000, 2200, 5000};
static const double QUALITY = 2;

enum { MOST_FRAMES = BS_MAX_RATE_HZ / 1000 * (BS_TIMBRE_BEFORE_MS + BS_TIMBRE_ATTACK_MS) };

static int frames_in(int milliseconds, int rate_hz) {
    return milliseconds * rate_hz / 1000;
}

/* The power that the attack adds to what was ringing before it, through a two-pole band-pass. */
static double added_power(const float *samples, int rate_hz, double centre_hz) {
    double angle = 2 * PI * centre_hz / rate_hz, width = sin(angle) / (2 * QUALITY);
    double gain = width / (1 + width), feedback1 = 2 * cos(angle) / (1 + width),
           feedback2 = (width - 1) / (1 + width);
    int onset = frames_in(BS_TIMBRE_BEFORE_MS, rate_hz);
    int attack = frames_in(BS_TIMBRE_ATTACK_MS, rate_hz);
    double out1 = 0, out2 = 0, power = 0;
    for (int frame = 2; frame < onset + attack; frame++) {
        double change = samples[frame] - samples[frame - 2];
        double out = gain * change + feedback2 * out2 + feedback1 * out1;
        out2 = out1;
        out1 = out;
        if (frame >= onset - attack)
            power += frame < onset ? -out * out : out * out;
    }
    return fmax(power, 0);
}

bs_timbre bs_measure_timbre(const float *samples, int rate_hz) {
    double power[BS_TIMBRE_BANDS], total = 0;
    for (int band = 0; band < BS_TIMBRE_BANDS; band++)
        total += power[band] = added_power(samples, rate_hz, CENTRE_HZ[band]);
    bs_timbre timbre;
    for (int band = 0; band < BS_TIMBRE_BANDS; band++) /* fmax also drops the NaN of silence */
        timbre.share_db[band] = (float)fmax(10 * log10(power[band] / total), BS_TIMBRE_FLOOR_DB);
    return timbre;
}

/* The root of amplitude: no one band decides, and those that hold only noise count for little. */
static float loudness(float share_db) {
    return powf(10, share_db / 40);
}

float bs_timbre_distance(const bs_timbre *a, const bs_timbre *b) {
    float sum = 0;
    for (int band = 0; band < BS_TIMBRE_BANDS; band++) {
        float apart = loudness(a->share_db[band]) - loudness(b->share_db[band]);
        sum += apart * apart;
    }
    return sqrtf(sum);
}

bs_timbre timbre_heard(const bands *input, double age_s) {
    int before = frames_in(BS_TIMBRE_BEFORE_MS, input->rate_hz);
    int frames = before + frames_in(BS_TIMBRE_ATTACK_MS, input->rate_hz);
    int first_age = (int)lround(age_s * input->rate_hz) + before - 1;
    uint64_t kept = input->steps * (unsigned)input->step_frames;
    float samples[MOST_FRAMES];
    for (int frame = 0; frame < frames; frame++) {
        int age = first_age - frame;
        samples[frame] = age >= 0 && (unsigned)age < kept ? bands_sample(input, age) : 0;
    }
    return bs_measure_timbre(samples, input->rate_hz);
}

bs_drum timbre_nearest(const bs_sounds *taught, const bs_timbre *heard) {
    return bs_timbre_distance(heard, &taught->kick) <= bs_timbre_distance(heard, &taught->snare)
               ? BS_KICK
               : BS_SNARE;
}
