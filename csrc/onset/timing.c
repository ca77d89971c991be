#include "onset/timing.h"

#include <math.h>

/* A rise has begun when it clears the background and this share of the stroke's peak. What is
 * smaller, such as a hi-hat or a pedal's squeak just ahead of it, is not the stroke. */
static const float ABOVE_BACKGROUND = 1.3f;
static const float BEGUN_SHARE = 0.12f;

/* What clears the background longer than this before the rise is beyond doubt, is noise. */
static const double BUILD_UP_S = 0.01;

/* Longer than the band filters delay a stroke. */
static const double SEARCH_S = 0.001;

/* A sample is rough if it moves this much more than those before the search did, and by this
 * share of the largest move within it. */
static const float ROUGH_OVER_CALM = 3;
static const float ROUGH_SHARE = 0.05f;

/* So that one click cannot outweigh many calm samples. */
static const float CAP_OVER_ROUGH = 3;

/* The age of the oldest step, no older than `step`, in which some band exceeds its threshold. */
static int first_step_above(const bands *input, lanes threshold, int step) {
    while (step > 0 && !lanes_any(bands_peak(input, step, 1) > threshold))
        step--;
    return step;
}

static int first_point_age(const bands *input, const rise *found) {
    lanes threshold = found->background * ABOVE_BACKGROUND;
    for (int band = 0; band < BAND_COUNT; band++) {
        float share = fminf(BEGUN_SHARE * found->excess[BAND_WIDE], found->peak[band] / 2);
        threshold[band] = found->risen[band] ? fmaxf(threshold[band], share) : INFINITY;
    }
    int oldest = found->steps - 1;
    int beyond_doubt = first_step_above(input, lanes_max(threshold, found->threshold), oldest);
    int earliest = beyond_doubt + bands_steps_in(input, BUILD_UP_S);
    int step = first_step_above(input, threshold, earliest < oldest ? earliest : oldest);
    int age = (step + 1) * POINTS_PER_STEP - 1;
    while (age > 0 && !lanes_any(bands_point(input, age) > threshold))
        age--;
    return age;
}

static float move_at(const bands *input, int age) {
    return fabsf(bands_sample(input, age) - bands_sample(input, age + 1));
}

/* The age from which on, up to `latest`, rough samples most outweigh calm ones. */
static int first_rough_age(const bands *input, int latest) {
    int span = (int)(SEARCH_S * input->rate_hz);
    if (input->steps * (unsigned)input->step_frames <= (unsigned)(latest + 2 * span))
        return latest; /* at the very start of a recording */
    float calm = 0, largest = 0;
    for (int age = latest; age < latest + span; age++) {
        float move = move_at(input, age);
        largest = move > largest ? move : largest;
        calm += move_at(input, age + span);
    }
    float rough = fmaxf(ROUGH_OVER_CALM * calm / (float)span, ROUGH_SHARE * largest);
    float cap = CAP_OVER_ROUGH * rough;

    int first = latest;
    float lead = 0, best_lead = 0;
    for (int age = latest; age < latest + span; age++) {
        float move = move_at(input, age);
        lead += (move < cap ? move : cap) - rough;
        if (lead > best_lead) {
            best_lead = lead;
            first = age;
        }
    }
    return first;
}

double timing_age_s(const bands *input, const rise *found) {
    int latest = first_point_age(input, found) * input->step_frames / POINTS_PER_STEP;
    return (first_rough_age(input, latest) + 1.0) / input->rate_hz;
}
