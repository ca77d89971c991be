#include "onset/bands.h"

#include <math.h>
#include <string.h>

#include "numeric.h"

/* A kick's fundamental; a snare's; the click of stick or beater; and all of them. */
static const double LOWER_EDGE_HZ[BAND_COUNT] = {30, 170, 1700, 30};
static const double UPPER_EDGE_HZ[BAND_COUNT] = {110, 700, 3600, 3000};

/* Far below any converter's noise, far above the denormal numbers that are slow to work with. */
static const float NEGLIGIBLE = 1e-15f;

/* A second-order Butterworth filter, by the bilinear transform. */
static void design_edge(band_edge *edge, int band, double cycles_per_point, bool high_pass) {
    double warped = tan(PI * cycles_per_point);
    double scale = 1 / (1 + sqrt(2) * warped + square(warped));
    edge->gain[band] = (float)(high_pass ? scale : scale * square(warped));
    edge->feedback1[band] = (float)(2 * (1 - square(warped)) * scale);
    edge->feedback2[band] = (float)((sqrt(2) * warped - 1 - square(warped)) * scale);
}

void bands_init(bands *input, int rate_hz, int step_frames) {
    input->step_frames = step_frames;
    input->rate_hz = rate_hz;
    input->step_s = (double)step_frames / rate_hz;
    double point_s = input->step_s / POINTS_PER_STEP;
    for (int band = 0; band < BAND_COUNT; band++) {
        design_edge(&input->high_pass, band, LOWER_EDGE_HZ[band] * point_s, true);
        design_edge(&input->low_pass, band, UPPER_EDGE_HZ[band] * point_s, false);
    }
    noise_init(&input->hiss_and_hum, input->step_s);
}

static void settle_edge(band_edge *edge, float level) {
    edge->out1 = edge->out2 = (lanes){0};
    edge->in1 = edge->in2 = edge->out1 + level;
}

void bands_restart(bands *input, const float *samples, int stride) {
    float offset = 0;
    for (int frame = 0; frame < input->step_frames; frame++)
        offset += samples[frame * stride] / (float)input->step_frames;
    input->steps = 0;
    settle_edge(&input->high_pass, offset);
    settle_edge(&input->low_pass, 0);
}

static inline lanes run_edge(band_edge *edge, lanes in, lanes zeros) {
    lanes out = edge->gain * zeros + edge->feedback2 * edge->out2 + edge->feedback1 * edge->out1;
    edge->in2 = edge->in1;
    edge->in1 = in;
    edge->out2 = edge->out1;
    edge->out1 = out;
    return out;
}

static inline lanes run_high_pass(band_edge *edge, lanes in) {
    return run_edge(edge, in, (in - edge->in1) - (edge->in1 - edge->in2));
}

static inline lanes run_low_pass(band_edge *edge, lanes in) {
    return run_edge(edge, in, (in + edge->in1) + (edge->in1 + edge->in2));
}

static inline void flush_edge(band_edge *edge) {
    lane_mask alive = lanes_abs(edge->out1) + lanes_abs(edge->out2) > NEGLIGIBLE;
    edge->out1 = (lanes)((lane_mask)edge->out1 & alive);
    edge->out2 = (lanes)((lane_mask)edge->out2 & alive);
}

/* Each loop has a fixed stride, which lets the compiler work on four samples at a time. */
static void copy_channel(float *restrict to, const float *restrict from, int frames, int stride) {
    if (stride == 1)
        memcpy(to, from, (size_t)frames * sizeof *to);
    else
        for (int frame = 0; frame < frames; frame++)
            to[frame] = from[2 * frame];
}

static void halve_rate(float *restrict to, const float *restrict from, int count) {
    for (int index = 0; index < count; index++)
        to[index] = 0.5f * (from[2 * index] + from[2 * index + 1]);
}

static void filter_step(bands *input, const float *means) {
    band_edge high_pass = input->high_pass, low_pass = input->low_pass;
    size_t slot = input->steps % KEPT_STEPS;
    lanes peak = {0};
#pragma GCC unroll 4
    for (size_t point = 0; point < POINTS_PER_STEP; point++) {
        float mean = means[point];
        lanes above = run_high_pass(&high_pass, (lanes){mean, mean, mean, mean});
        lanes size = lanes_abs(run_low_pass(&low_pass, above));
        input->points[slot * POINTS_PER_STEP + point] = size;
        peak = lanes_max(peak, size);
    }
    flush_edge(&high_pass);
    flush_edge(&low_pass);
    input->high_pass = high_pass;
    input->low_pass = low_pass;
    input->peaks[slot] = peak;
    noise_push(&input->hiss_and_hum, peak);
}

void bands_push(bands *input, const float *samples, int stride) {
    float *kept = &input->samples[input->steps * (unsigned)input->step_frames % KEPT_FRAMES];
    copy_channel(kept, samples, input->step_frames, stride);

    float quadruple[4 * POINTS_PER_STEP], twice[2 * POINTS_PER_STEP], means[POINTS_PER_STEP];
    const float *finer = kept;
    if (input->step_frames > 4 * POINTS_PER_STEP) {
        halve_rate(quadruple, finer, 4 * POINTS_PER_STEP);
        finer = quadruple;
    }
    if (input->step_frames > 2 * POINTS_PER_STEP) {
        halve_rate(twice, finer, 2 * POINTS_PER_STEP);
        finer = twice;
    }
    halve_rate(means, finer, POINTS_PER_STEP);
    filter_step(input, means);
    input->steps++;
}
