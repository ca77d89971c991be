#include "onset/flux_peaks.h"

#include <math.h>
#include <string.h>

#include "numeric.h"

enum { JUDGED_HOP = 2, MEAN_HOPS = 32 };

static const float LEAST_HEIGHT = 0.1f, LEAST_SHARE_OF_TALL = 0.3f;
static const float TALL_KEPT_PER_HOP = 0.997f, TALL_RISE_PER_PEAK = 0.3f;
static const float TALLEST = 1; /* the first sound after a silence is out of all proportion */

static bool is_peak(const float *flux) {
    for (int hop = 0; hop < PEAK_HOPS; hop++)
        if (flux[hop] > flux[JUDGED_HOP])
            return false;
    return flux[JUDGED_HOP] > flux[JUDGED_HOP + 1];
}

bool flux_peaks_push(flux_peaks *self, float flux, double seconds, double hop_s, stroke *found) {
    memmove(self->flux + 1, self->flux, (PEAK_HOPS - 1) * sizeof *self->flux);
    self->flux[0] = flux;
    self->hops_heard += self->hops_heard < MEAN_HOPS;
    self->mean += (fminf(flux, TALLEST) + 1e-6f - self->mean) / (float)self->hops_heard;
    self->tall = larger(self->tall * TALL_KEPT_PER_HOP, LEAST_HEIGHT);

    const float *judged = &self->flux[JUDGED_HOP];
    float height = fminf(*judged - self->mean, TALLEST);
    if (self->hops_heard < PEAK_HOPS || !is_peak(self->flux) ||
        height < larger(LEAST_HEIGHT, LEAST_SHARE_OF_TALL * self->tall))
        return false;
    self->tall += TALL_RISE_PER_PEAK * larger(height - self->tall, 0);
    double hops_ago = JUDGED_HOP + parabola_peak(judged[-1], judged[0], judged[1]);
    *found = (stroke){seconds - hops_ago * hop_s, BS_CYMBAL, sqrtf(fminf(height / self->tall, 1))};
    return true;
}
