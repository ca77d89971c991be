#include "onset/onset.h"

#include <math.h>
#include <stdlib.h>

#include "onset/bands.h"

static const double ATTACK_S = 0.004, BACKGROUND_S = 0.021, LISTEN_S = 0.002, REST_S = 0.035;
static const double LOUD_FADE_S = 10;
static const float RISE = 2.5f, QUIETEST = 2e-4f, SOFTEST_SHARE = 0.05f, LOUD_STRENGTH = 0.95f;
static const float CROSSTALK_SHARE = 0.1f;

struct onset_detector {
    int rate_hz, channels;
    int64_t next_frame;
    bands inputs[2];
    float loud[2];
    double last_s[2];
};

onset_detector *onset_create(int rate_hz, int channels, int step_frames) {
    onset_detector *detector = calloc(1, sizeof *detector);
    if (!detector)
        return NULL;
    detector->rate_hz = rate_hz;
    detector->channels = channels;
    detector->next_frame = -1;
    for (int channel = 0; channel < channels; channel++)
        bands_init(&detector->inputs[channel], rate_hz, step_frames);
    return detector;
}

void onset_destroy(onset_detector *detector) {
    free(detector);
}

static bool find_stroke(onset_detector *detector, int channel, double now_s, stroke *found) {
    const bands *input = &detector->inputs[channel];
    int attack = bands_steps_in(input, ATTACK_S), before = bands_steps_in(input, BACKGROUND_S);
    if (input->steps < (unsigned)(attack + before) || now_s < detector->last_s[channel] + REST_S)
        return false;
    lanes peak = bands_peak(input, 0, attack);
    lanes threshold = bands_peak(input, attack, before) * RISE + QUIETEST;
    if (!lanes_any(peak > threshold))
        return false;
    int age = attack * POINTS_PER_STEP - 1;
    while (!lanes_any(bands_point(input, age) > threshold))
        age--;
    double age_s = (age + 2) * input->step_s / POINTS_PER_STEP;
    float size = peak[BAND_WIDE], *loud = &detector->loud[channel];
    if (age_s < LISTEN_S || size < *loud * SOFTEST_SHARE)
        return false;
    if (detector->channels == 2 &&
        size < CROSSTALK_SHARE * bands_peak(&detector->inputs[!channel], 0, attack)[BAND_WIDE])
        return false;
    *loud = fmaxf(*loud, size);
    detector->last_s[channel] = now_s - age_s;
    bool snare = detector->channels == 2 ? channel : peak[BAND_MID] > 2 * peak[BAND_LOW];
    *found =
        (stroke){now_s - age_s, snare ? BS_SNARE : BS_KICK, LOUD_STRENGTH * sqrtf(size / *loud)};
    return true;
}

int onset_process(onset_detector *detector, const float *samples, int64_t first_frame,
                  stroke found[ONSET_MAX_STROKES_PER_STEP]) {
    for (int channel = 0; channel < detector->channels; channel++) {
        bands *input = &detector->inputs[channel];
        if (first_frame != detector->next_frame)
            bands_restart(input, samples[channel]);
        bands_push(input, samples + channel, detector->channels);
        detector->loud[channel] *= (float)(1 - input->step_s / LOUD_FADE_S);
        if (detector->loud[channel] < QUIETEST)
            detector->loud[channel] = 0;
    }
    detector->next_frame = first_frame + detector->inputs[0].step_frames;
    double now_s = (double)detector->next_frame / detector->rate_hz;
    int count = 0;
    for (int channel = 0; channel < detector->channels; channel++)
        count += find_stroke(detector, channel, now_s, &found[count]);
    return count;
}
