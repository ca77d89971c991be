#include "tempo_process.h"

#include "papers.h"

/* From 3.3.2. */
static const double HEADROOM = 0.1;
static const double THRESHOLD_RISE = 0.3;
static const double THRESHOLD_FALL = 0.6;
static const double PIVOT_ACCURACY = 0.7;

/* From table 3.1. */
static const double BAR_LIKELIHOOD = 0.92;
static const double BAR_AND_A_HALF_LIKELIHOOD = 0.68;
static const double TWO_BARS_LIKELIHOOD = 0.8;

static void record(tempo_process *tempo, double seconds) {
    tempo->onsets_s[tempo->next] = seconds;
    tempo->next = (tempo->next + 1) % TEMPO_ONSETS;
}

void tempo_process_begin(tempo_process *tempo, const bkeeper_settings *settings, tatum_grid grid,
                         timeline counted) {
    *tempo = (tempo_process){
        .settings = settings,
        .grid = grid,
        .tatum_s = 1 / (counted.beats_per_s * grid.per_beat),
        .threshold = PIVOT_ACCURACY - HEADROOM,
        .window_s = settings->max_tempo_window_s,
    };
    for (size_t index = 0; index < TEMPO_ONSETS; index++)
        tempo->onsets_s[index] = -INFINITY;
    for (int tap = -grid.per_bar / grid.per_beat; tap < 0; tap++)
        record(tempo, timeline_seconds_at(counted, tap));
}

/* Table 3.1 is for 4/4. Counted in beats and bars, it serves the other meters too. */
static double likelihood_of(const tempo_process *tempo, double tatums) {
    double beats = tatums / tempo->grid.per_beat, bars = tatums / tempo->grid.per_bar;
    if (beats == 1 || beats == 2)
        return 1;
    if (bars == 1)
        return BAR_LIKELIHOOD;
    if (bars == 1.5 && beats == floor(beats))
        return BAR_AND_A_HALF_LIKELIHOOD;
    if (bars == 2)
        return TWO_BARS_LIKELIHOOD;
    return tatums == 1 ? tempo->settings->tatum_likelihood : 0;
}

/* Equations 3.2 to 3.4. */
interval_reading tempo_process_read(const tempo_process *tempo, double interval_s) {
    interval_reading reading = {.tatums = round(interval_s / tempo->tatum_s)};
    reading.likelihood = likelihood_of(tempo, reading.tatums);
    if (reading.likelihood > 0) {
        reading.error_s = interval_s - reading.tatums * tempo->tatum_s;
        reading.accuracy = accuracy_of(reading.error_s, tempo->window_s) * reading.likelihood;
    }
    return reading;
}

/* Equation 3.6. */
static void correct_tatum(tempo_process *tempo, interval_reading winner) {
    double tatum_s =
        tempo->tatum_s + tempo->settings->alpha * winner.accuracy * winner.error_s / winner.tatums;
    int per_beat = tempo->grid.per_beat;
    tempo->tatum_s = 1 / (playable_on(tempo->grid, 1 / (tatum_s * per_beat)) * per_beat);
}

/* Equation 3.7 and the rule before it. */
static void adapt(tempo_process *tempo, interval_reading winner) {
    if (winner.accuracy >= tempo->threshold + HEADROOM)
        tempo->threshold += THRESHOLD_RISE * (winner.accuracy - tempo->threshold - HEADROOM);
    else if (winner.accuracy <= tempo->threshold)
        tempo->threshold *= THRESHOLD_FALL;
    double growth = 1 + PIVOT_ACCURACY * winner.likelihood - winner.accuracy;
    tempo->window_s = clamp(tempo->window_s * growth, tempo->settings->min_tempo_window_s,
                            tempo->settings->max_tempo_window_s);
}

void tempo_process_hear(tempo_process *tempo, double seconds, bool strong) {
    interval_reading winner = {0};
    for (size_t index = 0; index < TEMPO_ONSETS; index++) {
        interval_reading reading = tempo_process_read(tempo, seconds - tempo->onsets_s[index]);
        if (reading.accuracy > winner.accuracy)
            winner = reading;
    }
    record(tempo, seconds);
    if (winner.accuracy == 0)
        return;
    if (winner.accuracy >= tempo->threshold)
        correct_tatum(tempo, winner);
    if (strong)
        adapt(tempo, winner);
}
