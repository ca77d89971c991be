#include "onset/rise.h"

#include <math.h>

#include "onset/timing.h"

/* -80 dB: a few steps of a 16-bit converter. */
static const float QUIETEST = 1e-4f;

/* Noise can swell this far above its quietest stretch: the narrower the band, the further. */
static const lanes ABOVE_NOISE = {6, 3.3f, 2.3f, 4};

/* A band that holds less of the input's peak than this does not speak for it. */
static const float LEAST_BAND_SHARE = 0.02f;

/* The opening is judged at this age: its first stretch against its last. */
static const double OPENING_S = 0.1;
static const double OPENING_STRETCH_S = 0.032;
static const float OPENING_FALL = 3;

/* Bright is more treble than this, over the peak of the wide band. */
static const int TREBLE_HZ = 8000;
static const float BRIGHT_RATIO = 1.0f;

static void measure(const bands *input, rise *found) {
    lanes power = found->peak * found->peak - found->background * found->background;
    for (int band = 0; band < BAND_COUNT; band++)
        found->excess[band] = power[band] > 0 ? sqrtf(power[band]) : 0;
    found->age_s = timing_age_s(input, found);
}

static int steps_covering(const bands *input, double seconds) {
    return (int)(seconds / input->step_s) + 1;
}

bool rise_find(const bands *input, const rise_rule *rule, double within_s, rise *found) {
    int background_steps = steps_covering(input, rule->background_s);
    if (within_s < rule->wait_s || input->steps <= (unsigned)background_steps)
        return false;
    found->steps = steps_covering(input, within_s < rule->attack_s ? within_s : rule->attack_s);
    if (input->steps < (unsigned)(found->steps + background_steps))
        found->steps = (int)input->steps - background_steps;

    found->peak = bands_peak(input, 0, found->steps);
    lanes noise_level = noise_is_known(&input->hiss_and_hum)
                            ? input->hiss_and_hum.level
                            : bands_peak(input, found->steps, background_steps);
    lanes least = noise_level * ABOVE_NOISE + QUIETEST;
    lane_mask audible =
        (found->peak > least) & (found->peak > found->peak[BAND_WIDE] * LEAST_BAND_SHARE);
    if (!lanes_any(audible))
        return false;
    found->background = bands_peak(input, found->steps, background_steps);
    found->threshold = lanes_max(least, found->background * rule->factor);
    found->risen = audible & (found->peak > found->threshold);
    if (!lanes_any(found->risen))
        return false;
    measure(input, found);
    return found->age_s >= rule->wait_s;
}

bool rise_find_opening(const bands *input, rise *found) {
    found->steps = bands_steps_in(input, OPENING_S);
    if (input->steps != (unsigned)found->steps)
        return false;
    int stretch_steps = steps_covering(input, OPENING_STRETCH_S);
    found->peak = bands_peak(input, found->steps - stretch_steps, stretch_steps);
    found->background = bands_peak(input, 0, stretch_steps);
    found->threshold = found->background * OPENING_FALL + QUIETEST;
    found->risen = found->peak > found->threshold;
    /* In the narrow bands, the filters' own start could pass for a stroke. */
    if (!found->risen[BAND_WIDE])
        return false;
    measure(input, found);
    return true;
}

float rise_size(const rise *found) {
    lanes power = found->excess * found->excess;
    return fmaxf(found->excess[BAND_WIDE],
                 sqrtf(power[BAND_LOW] + power[BAND_MID] + power[BAND_HIGH]));
}

bool rise_is_bright(const bands *input, const rise *found) {
    /* Samples half a cycle apart differ by twice the amplitude of that frequency. */
    int lag = (input->rate_hz + TREBLE_HZ) / (2 * TREBLE_HZ);
    float limit = 2 * BRIGHT_RATIO * found->peak[BAND_WIDE];
    int frames = (int)(found->age_s * input->rate_hz);
    for (int age = 0; age + lag < frames; age++)
        if (fabsf(bands_sample(input, age) - bands_sample(input, age + lag)) > limit)
            return true;
    return false;
}
