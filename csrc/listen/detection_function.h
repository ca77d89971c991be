/* The last seconds of onset strength, as curves with the 11.6 ms frames of Davies, Brossier and
 * Plumbley (2005).
 *
 * Two curves come from the audio, while its spectrum is taken (onset/spectrum.h). A third is drawn
 * from the strokes, so that MIDI drums have one too. */
#ifndef BEATSYNC_DETECTION_FUNCTION_H
#define BEATSYNC_DETECTION_FUNCTION_H

#include "detection_block.h"
#include "stroke.h"

enum { DETECTION_FRAMES = 1024 };
static const double DETECTION_FRAME_S = 512 / 44100.0;

typedef enum { CURVE_STROKES, CURVE_COMPLEX_DIFFERENCE, CURVE_FLUX, CURVES } curve;

typedef struct {
    int64_t next_frame; /* all from here on are zero */
    double audio_until_s;
    float values[CURVES][DETECTION_FRAMES];
} detection_function;

/* A stretch of one curve or more, with only its peaks left. */
typedef struct {
    double first_s;
    int frames;
    float values[DETECTION_FRAMES];
} detection_window;

void detection_function_init(detection_function *self);
void detection_function_add_stroke(detection_function *self, stroke played);
void detection_function_add_block(detection_function *self, detection_block block);

/* An empty window. If the stretch is too long, it is the end of it. */
void detection_window_open(detection_window *self, double from_s, double until_s);

/* Adds what of a curve stands above its local mean (the adaptive threshold), scaled to a mean of
 * `weight`. False if nothing does. */
bool detection_window_add(detection_window *self, const detection_function *from, curve added,
                          float weight);

/* Interpolated; 0 outside the window. */
float detection_window_at(const detection_window *self, double seconds);

static inline double detection_window_last_s(const detection_window *self) {
    return self->first_s + (self->frames - 1) * DETECTION_FRAME_S;
}

#endif
