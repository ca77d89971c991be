#include "onset/onset.h"

#include <math.h>
#include <stdlib.h>

#include "onset/one_input.h"
#include "onset/two_inputs.h"

static const double CLUTTER_WITHIN_S = 0.2;

struct onset_detector {
    int channels;
    int64_t next_frame;
    bool opening; /* no audio was lost yet, so the bands' memory starts at the first frame */
    bands inputs[2];
    one_input mixed;
    two_inputs apart;
};

onset_detector *onset_create(int rate_hz, int channels, int step_frames) {
    onset_detector *detector = calloc(1, sizeof *detector);
    if (!detector)
        return NULL;
    detector->channels = channels;
    detector->next_frame = -1;
    for (int channel = 0; channel < channels; channel++)
        bands_init(&detector->inputs[channel], rate_hz, step_frames);
    one_input_init(&detector->mixed);
    two_inputs_init(&detector->apart);
    return detector;
}

void onset_destroy(onset_detector *detector) {
    free(detector);
}

void onset_set_sounds(onset_detector *detector, const bs_sounds *sounds) {
    detector->mixed.is_taught = sounds && detector->channels == 1;
    if (sounds)
        detector->mixed.taught = *sounds;
}

static void take_step(onset_detector *detector, const float *samples, int64_t first_frame) {
    if (first_frame != detector->next_frame) {
        detector->opening = first_frame == 0;
        for (int channel = 0; channel < detector->channels; channel++)
            bands_restart(&detector->inputs[channel], samples + channel, detector->channels);
    }
    for (int channel = 0; channel < detector->channels; channel++)
        bands_push(&detector->inputs[channel], samples + channel, detector->channels);
    detector->next_frame = first_frame + detector->inputs[0].step_frames;
}

static const bands *louder_input(const onset_detector *detector) {
    const bands *inputs = detector->inputs;
    if (detector->channels == 1)
        return inputs;
    int steps = bands_steps_in(inputs, ONE_INPUT_RULE.attack_s);
    return &inputs[bands_peak(&inputs[1], 0, steps)[BAND_WIDE] >
                   bands_peak(&inputs[0], 0, steps)[BAND_WIDE]];
}

static int judge_as_one(onset_detector *detector, const bands *input, const rise *heard,
                        double now_s, stroke *found) {
    int count = one_input_judge(&detector->mixed, input, heard, now_s, found);
    if (count > 0 && detector->channels == 2 &&
        two_inputs_claim(&detector->apart, detector->inputs, heard, now_s, found))
        return 1;
    return count;
}

static int detect_as_one(onset_detector *detector, double now_s, stroke *found) {
    rise heard;
    const bands *input = louder_input(detector);
    double latest_s = fmax(detector->mixed.heard_s, detector->apart.heard_s);
    if (rise_find(input, &ONE_INPUT_RULE, now_s - latest_s, &heard))
        return judge_as_one(detector, input, &heard, now_s, found);
    if (detector->opening && latest_s == 0 && rise_find_opening(input, &heard))
        return judge_as_one(detector, input, &heard, now_s, found);
    return 0;
}

int onset_process(onset_detector *detector, const float *samples, int64_t first_frame,
                  stroke found[ONSET_MAX_STROKES_PER_STEP]) {
    take_step(detector, samples, first_frame);
    double now_s = (double)detector->next_frame / detector->inputs[0].rate_hz;
    if (balance_is_shared(&detector->apart.sides))
        return detect_as_one(detector, now_s, found);
    return two_inputs_detect(&detector->apart, detector->inputs, now_s, found);
}

bool onset_hears_one_input(const onset_detector *detector) {
    const balance *sides = &detector->apart.sides;
    return detector->channels == 1 || (sides->known && balance_is_shared(sides));
}

bool onset_follows_a_stroke(const onset_detector *detector, double seconds) {
    const drum_state *mixed = detector->mixed.drums;
    return fmax(mixed[BS_KICK].last_s, mixed[BS_SNARE].last_s) > seconds - CLUTTER_WITHIN_S;
}
