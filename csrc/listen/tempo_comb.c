#include "tempo_comb.h"

#include "onset/lanes.h"
#include "song.h"

static const double TOOTH_S = 0.015, TOOTH_PER_LAG = 0.012; /* half widths; they add up */
static const double LONGEST_LAG_SHARE = 0.8;                /* of the window */
static const double PERIOD_STEP = 1.005;                    /* from BS_MAX_BPM to BS_MIN_BPM */
static const double FAVOURITE_PERIOD_S = 0.56;              /* the paper's 48 frames */
static const double CONTEXT_WIDTH = 1.0 / 8, EXPECTED_WIDTH = 0.2;
static const double ALIKE_WITHIN = 0.04, NEAR_WITHIN = 1.035;
enum { TEETH = 4, LIKE_ANSWERS_NEEDED = 3, LAGS_A_STEP = 24, PERIODS_A_STEP = 32 };

void tempo_comb_init(tempo_comb *self, const bs_song *song) {
    self->song = *song;
    self->general_period_s = 0;
    self->like_answers = self->lags_done = self->periods_done = 0;
}

/* Equation 1. Unbiased: a long lag fits fewer times into the window. */
static float correlation_at(const detection_window *window, int lag) {
    int count = window->frames - lag, i = 0;
    const float *earlier = window->values, *later = window->values + lag;
    lanes sums = {0};
    for (; i + BAND_COUNT <= count; i += BAND_COUNT)
        sums += *(const lanes *)&earlier[i] * *(const lanes *)&later[i];
    for (; i < count; i++)
        sums[0] += earlier[i] * later[i];
    return count > 0 ? (sums[0] + sums[1] + sums[2] + sums[3]) / (float)count : 0;
}

static double longest_lag_s(const tempo_comb *self) {
    return fmin(LONGEST_LAG_SHARE * self->span_s, (COMB_LAGS - 1) * DETECTION_FRAME_S);
}

double tempo_comb_tooth(const tempo_comb *self, double lag_s) {
    if (lag_s >= longest_lag_s(self))
        return 1;
    double centre = lag_s / DETECTION_FRAME_S, sum = 0, weights = 0;
    double width = (TOOTH_S + TOOTH_PER_LAG * lag_s) / DETECTION_FRAME_S;
    for (int lag = (int)(centre - width) + 1; lag < centre + width && lag < COMB_LAGS; lag++) {
        double weight = width - fabs(lag - centre);
        sum += weight * self->autocorrelation[lag];
        weights += weight;
    }
    return sum / weights;
}

double tempo_comb_resonance(const tempo_comb *self, double period_s) {
    /* Eighths come in uneven groups, so only a whole bar of them is sure to repeat. */
    int most_teeth = self->song.in_eighths ? self->song.beats_per_bar : TEETH, teeth = 0;
    double sum = 0;
    while (teeth < most_teeth && (teeth + 1) * period_s < longest_lag_s(self))
        sum += tempo_comb_tooth(self, ++teeth * period_s);
    return teeth ? sum / teeth : 0;
}

static double period_at(const tempo_comb *self, double index) {
    return pow(PERIOD_STEP, index) / beats_per_s_at(&self->song, BS_MAX_BPM);
}

typedef double weighting(double period_s, double centre_s, double width);

/* Equation 2. */
static double rayleigh(double period_s, double centre_s, double width) {
    (void)width;
    return period_s * exp(-square(period_s / centre_s) / 2);
}

/* Equation 4. */
static double gaussian(double period_s, double centre_s, double width) {
    return exp(-square((period_s / centre_s - 1) / width) / 2);
}

static double within(double period_s, double centre_s, double width) {
    return period_s > centre_s / width && period_s < centre_s * width;
}

static double strongest(const tempo_comb *self, weighting *weight, double centre_s, double width) {
    double best = 0, best_period_s = centre_s, period_s = period_at(self, 0);
    for (int i = 0; i < COMB_PERIODS; i++, period_s *= PERIOD_STEP) {
        double score = self->resonance[i] * weight(period_s, centre_s, width);
        if (score > best) {
            best = score;
            best_period_s = period_s;
        }
    }
    return best_period_s;
}

/* A weighting's slope pulls its answer a little off the comb's own peak. */
static double strongest_peak(const tempo_comb *self, weighting *weight, double centre_s,
                             double width) {
    return tempo_comb_peak_near(self, strongest(self, weight, centre_s, width));
}

static void answer_in_general(tempo_comb *self) {
    const bs_song *song = &self->song;
    double period_s =
        song->expected_bpm > 0
            ? strongest_peak(self, gaussian, 1 / expected_beats_per_s(song), EXPECTED_WIDTH)
            : strongest_peak(self, rayleigh, 1 / beats_per_s_at(song, 60 / FAVOURITE_PERIOD_S), 0);
    bool is_alike = fabs(period_s - self->general_period_s) < ALIKE_WITHIN * period_s;
    self->like_answers = is_alike ? self->like_answers + 1 : 1;
    self->general_period_s = period_s;
}

bool tempo_comb_work(tempo_comb *self, const detection_window *window) {
    self->span_s = window->frames * DETECTION_FRAME_S;
    if (self->lags_done < COMB_LAGS) {
        for (int i = 0; i < LAGS_A_STEP && self->lags_done < COMB_LAGS; i++, self->lags_done++)
            self->autocorrelation[self->lags_done] = correlation_at(window, self->lags_done);
        return false;
    }
    if (self->periods_done < COMB_PERIODS) {
        for (int i = 0; i < PERIODS_A_STEP && self->periods_done < COMB_PERIODS; i++) {
            double period_s = period_at(self, self->periods_done);
            self->resonance[self->periods_done++] = (float)tempo_comb_resonance(self, period_s);
        }
        return false;
    }
    answer_in_general(self);
    self->lags_done = self->periods_done = 0;
    return true;
}

bool tempo_comb_is_consistent(const tempo_comb *self) {
    return self->like_answers >= LIKE_ANSWERS_NEEDED;
}

double tempo_comb_period_in_context(const tempo_comb *self, double period_s) {
    return strongest_peak(self, gaussian, period_s, CONTEXT_WIDTH);
}

double tempo_comb_peak_near(const tempo_comb *self, double period_s) {
    return strongest(self, within, period_s, NEAR_WITHIN);
}
