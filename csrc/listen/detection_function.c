#include "detection_function.h"

#include <string.h>

static const double STROKE_REACH_S = 0.023;
enum { MEAN_REACH_FRAMES = 8 };

/* The time is kept by the drums that are struck hardest, and not by those that fill it in. */
static const float WEIGHT_OF[] = {[BS_KICK] = 1,      [BS_SNARE] = 1,    [BS_TOM] = 0.7f,
                                  [BS_CYMBAL] = 0.5f, [BS_CRASH] = 0.7f, [BS_HAT_PEDAL] = 0.5f};

/* The first sound after a silence has a flux out of all proportion. */
static const float GREATEST_FLUX = 1;

void detection_function_init(detection_function *self) {
    self->next_frame = INT64_MIN / 2;
    self->audio_until_s = -INFINITY;
}

static size_t slot_of(int64_t frame) {
    return (uint64_t)frame % DETECTION_FRAMES;
}

static bool holds(const detection_function *self, int64_t frame) {
    return frame < self->next_frame && frame >= self->next_frame - DETECTION_FRAMES;
}

static void extend_to(detection_function *self, int64_t frame) {
    if (frame - self->next_frame >= DETECTION_FRAMES) {
        memset(self->values, 0, sizeof self->values);
        self->next_frame = frame + 1;
    }
    for (; self->next_frame <= frame; self->next_frame++)
        for (curve each = 0; each < CURVES; each++)
            self->values[each][slot_of(self->next_frame)] = 0;
}

/* A row of these, each reaching to the next one's centre, adds up to a linear interpolation. */
static void draw_triangle(detection_function *self, curve drawn, double centre_s, double reach_s,
                          float height) {
    double centre = centre_s / DETECTION_FRAME_S, reach = reach_s / DETECTION_FRAME_S;
    int64_t last = (int64_t)floor(centre + reach);
    extend_to(self, last);
    for (int64_t frame = (int64_t)ceil(centre - reach); frame <= last; frame++)
        if (holds(self, frame))
            self->values[drawn][slot_of(frame)] +=
                height * (float)(1 - fabs((double)frame - centre) / reach);
}

void detection_function_add_stroke(detection_function *self, stroke played) {
    draw_triangle(self, CURVE_STROKES, played.seconds, STROKE_REACH_S,
                  WEIGHT_OF[played.drum] * played.strength * played.strength);
}

void detection_function_add_block(detection_function *self, detection_block block) {
    for (int hop = 0; hop < BS_DETECTION_HOPS; hop++) {
        double ago_s = (BS_DETECTION_HOPS - 1 - hop) * block.hop_s;
        draw_triangle(self, CURVE_COMPLEX_DIFFERENCE, block.difference_until_s - ago_s, block.hop_s,
                      value_of(block.levels->complex_difference[hop]));
        draw_triangle(self, CURVE_FLUX, block.flux_until_s - ago_s, block.hop_s,
                      fminf(value_of(block.levels->flux[hop]), GREATEST_FLUX));
    }
    self->audio_until_s = block.difference_until_s;
}

void detection_window_open(detection_window *self, double from_s, double until_s) {
    double last = floor(until_s / DETECTION_FRAME_S);
    self->frames = (int)clamp(last - floor(from_s / DETECTION_FRAME_S) + 1, 1, DETECTION_FRAMES);
    self->first_s = (last - self->frames + 1) * DETECTION_FRAME_S;
    memset(self->values, 0, sizeof self->values);
}

bool detection_window_add(detection_window *self, const detection_function *from, curve added,
                          float weight) {
    int64_t first = llround(self->first_s / DETECTION_FRAME_S);
    double sums[DETECTION_FRAMES + 1]; /* of all the frames before each */
    sums[0] = 0;
    for (int i = 0; i < self->frames; i++)
        sums[i + 1] =
            sums[i] + (holds(from, first + i) ? from->values[added][slot_of(first + i)] : 0);

    float peaks[DETECTION_FRAMES], total = 0;
    for (int i = 0; i < self->frames; i++) {
        int begin = i > MEAN_REACH_FRAMES ? i - MEAN_REACH_FRAMES : 0;
        int end = i + MEAN_REACH_FRAMES < self->frames ? i + MEAN_REACH_FRAMES + 1 : self->frames;
        double mean = (sums[end] - sums[begin]) / (end - begin);
        total += peaks[i] = larger((float)(sums[i + 1] - sums[i] - mean), 0);
    }
    if (total < 1e-9f)
        return false;
    float scale = weight * (float)self->frames / total;
    for (int i = 0; i < self->frames; i++)
        self->values[i] += scale * peaks[i];
    return true;
}

float detection_window_at(const detection_window *self, double seconds) {
    double at = (seconds - self->first_s) / DETECTION_FRAME_S;
    if (!(at >= 0 && at < self->frames - 1))
        return 0;
    const float *before = &self->values[(int)at];
    return before[0] + (float)(at - (int)at) * (before[1] - before[0]);
}
