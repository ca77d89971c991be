#include "tempo_comb.h"

#include <math.h>
#include <string.h>

#include "numeric.h"

static const double BIN_S = 0.008;
static const double TOOTH_S = 0.025, TOOTH_PER_LAG = 0.012; /* half widths; they add up */
static const double LONGEST_LAG_SHARE = 0.8;                /* of the time heard */
static const double PERIOD_STEP = 1.01;
static const double FAVOURITE_PERIOD_S = 0.56; /* the paper's 48 frames of 11.6 ms */
static const double SETTLED_WIDTH = 1.0 / 8, EXPECTED_WIDTH = 0.2;
static const double ALIKE_WITHIN = 0.04, NEAR_WITHIN = 1.035;
enum { TEETH = 4, LIKE_ANSWERS_NEEDED = 3 };

void tempo_comb_init(tempo_comb *self, const bs_song *song) {
    *self = (tempo_comb){.expected_period_s = song->expected_bpm > 0 ? 60 / song->expected_bpm : 0};
}

static float emphasis(observation played) {
    return (1 - played.softness) * (1 - played.softness) * (1 - played.hurry);
}

static void autocorrelate(tempo_comb *self, const observation *observations, int count) {
    memset(self->autocorrelation, 0, sizeof self->autocorrelation);
    self->span_s = observations[count - 1].seconds - observations[0].seconds;
    for (int later = 1; later < count; later++) {
        float weight = emphasis(observations[later]);
        for (int earlier = later - 1; earlier >= 0; earlier--) {
            double bin =
                fabs(observations[later].seconds - observations[earlier].seconds) * (1 / BIN_S) +
                0.5;
            if (bin >= LAG_BINS)
                break;
            self->autocorrelation[(int)bin] += weight * emphasis(observations[earlier]);
        }
    }
}

/* Unbiased: a long lag fits fewer times into what was heard. */
static double tooth(const tempo_comb *self, double lag_s) {
    double centre = lag_s / BIN_S, width = (TOOTH_S + TOOTH_PER_LAG * lag_s) / BIN_S, sum = 0;
    for (int bin = (int)(centre - width) + 1; bin < centre + width && bin < LAG_BINS; bin++)
        sum += self->autocorrelation[bin] * (width - fabs(bin - centre));
    return sum / width / (self->span_s - lag_s);
}

static double resonance(const tempo_comb *self, double period_s) {
    double longest_lag_s = fmin(LONGEST_LAG_SHARE * self->span_s, LAG_BINS * BIN_S), sum = 0;
    int teeth = 0;
    while (teeth < TEETH && (teeth + 1) * period_s < longest_lag_s)
        sum += tooth(self, ++teeth * period_s);
    return teeth ? sum / teeth : 0;
}

static double gaussian(double period_s, double centre_s, double width) {
    return exp(-square((period_s / centre_s - 1) / width) / 2);
}

static double preference(const tempo_comb *self, double period_s) {
    if (self->like_answers >= LIKE_ANSWERS_NEEDED)
        return gaussian(period_s, self->period_s, SETTLED_WIDTH);
    if (self->expected_period_s > 0)
        return gaussian(period_s, self->expected_period_s, EXPECTED_WIDTH);
    return period_s * exp(-square(period_s / FAVOURITE_PERIOD_S) / 2); /* Rayleigh */
}

static double strongest(const tempo_comb *self, double from_s, double to_s, bool weighted) {
    double best = 0, best_period_s = sqrt(from_s * to_s);
    for (double period_s = from_s; period_s <= to_s; period_s *= PERIOD_STEP) {
        double score = resonance(self, period_s) * (weighted ? preference(self, period_s) : 1);
        if (score > best) {
            best = score;
            best_period_s = period_s;
        }
    }
    return best_period_s;
}

bool tempo_comb_update(tempo_comb *self, const observation *observations, int count) {
    autocorrelate(self, observations, count);
    double period_s = strongest(self, 60.0 / BS_MAX_BPM, 60.0 / BS_MIN_BPM, true);
    if (self->like_answers < LIKE_ANSWERS_NEEDED)
        self->like_answers =
            fabs(period_s - self->period_s) < ALIKE_WITHIN * period_s ? self->like_answers + 1 : 1;
    self->period_s = period_s;
    return self->like_answers >= LIKE_ANSWERS_NEEDED;
}

double tempo_comb_peak_near(const tempo_comb *self, double period_s) {
    return strongest(self, period_s / NEAR_WITHIN, period_s * NEAR_WITHIN, false);
}
