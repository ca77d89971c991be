#include "onset/noise.h"

static const double STRETCH_S = 0.035;
static const int ROUND_STRETCHES = 50;

/* Below the last bit of any converter. */
static const float MUTED = 1e-8f;

void noise_init(noise *self, double step_s) {
    *self = (noise){.stretch_steps = (int)(STRETCH_S / step_s)};
}

static void end_stretch(noise *self, lanes peak) {
    if (peak[BAND_WIDE] < MUTED) {
        /* A muted input says nothing about the noise that may follow. */
        *self = (noise){.stretch_steps = self->stretch_steps};
        return;
    }
    /* The first stretch may be mostly mute, so the level starts from the second. */
    if (++self->stretches == 2)
        self->level = self->round_least = peak;
    if (self->stretches % ROUND_STRETCHES == 0) {
        self->level = self->round_least;
        self->round_least = peak;
    }
    self->round_least = lanes_min(self->round_least, peak);
    self->level = lanes_min(self->level, peak);
}

void noise_push(noise *self, lanes step_peak) {
    self->stretch_peak = lanes_max(self->stretch_peak, step_peak);
    if (++self->steps < self->stretch_steps)
        return;
    end_stretch(self, self->stretch_peak);
    self->stretch_peak = (lanes){0};
    self->steps = 0;
}
