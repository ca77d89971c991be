#include "line_fit.h"

/* Every onset counts for something (4.2.3.2), so the weights never sum to zero. */
static const double MIN_WEIGHT = 1e-6;

static void record(line_fit *fit, placed_onset onset) {
    fit->onsets[fit->next] = onset;
    fit->next = (fit->next + 1) % LINE_FIT_ONSETS;
}

void line_fit_begin(line_fit *fit, const beatsync_settings *settings, const bs_song *song,
                    timeline counted) {
    *fit = (line_fit){
        .settings = settings,
        .beat_division =
            song->compound || song->in_eighths ? eighths_per_beat(song) : settings->beat_division,
        .in_eighths = song->in_eighths,
        .line = counted,
    };
    for (int tap = -song->beats_per_bar; tap < 0; tap++)
        record(fit,
               (placed_onset){timeline_seconds_at(counted, tap), tap, settings->count_in_weight});
}

static double weight_of(const line_fit *fit, stroke played, double beat) {
    const beatsync_settings *settings = fit->settings;
    double error_s = played.seconds - timeline_seconds_at(fit->line, beat);
    double fraction = beat - floor(beat);
    double for_place = fraction == 0     ? 1
                       : fraction == 0.5 ? settings->eighth_weight
                                         : settings->sub_beat_weight;
    double for_drum = played.drum == BS_KICK ? 1 : settings->snare_weight;
    return fmax(accuracy_of(error_s, settings->accuracy_s) * for_drum * for_place, MIN_WEIGHT);
}

/* Equations 4.1 and 4.2. Their n has to be the sum of the weights, not the number of onsets, or the
 * line misses even perfect onsets. Sums are taken about the newest onset to keep their precision.
 */
static void refit(line_fit *fit, placed_onset newest) {
    double n = 0, sum_t = 0, sum_b = 0, sum_tt = 0, sum_tb = 0, sum_bb = 0;
    for (size_t index = 0; index < LINE_FIT_ONSETS; index++) {
        placed_onset onset = fit->onsets[index];
        double t = onset.seconds - newest.seconds, b = onset.beat - newest.beat;
        if (b < -fit->settings->window_beats)
            continue;
        n += onset.weight;
        sum_t += onset.weight * t;
        sum_b += onset.weight * b;
        sum_tt += onset.weight * t * t;
        sum_tb += onset.weight * t * b;
        sum_bb += onset.weight * b * b;
    }
    double beats_per_s = fit->line.beats_per_s;
    if (n * sum_bb - sum_b * sum_b > square(n * fit->settings->min_spread_beats))
        beats_per_s = playable_beats_per_s(
            (n * sum_tb - sum_t * sum_b) / (n * sum_tt - sum_t * sum_t), fit->in_eighths);
    double shift_beats = (sum_b - beats_per_s * sum_t) / n;
    fit->line = (timeline){newest.seconds, newest.beat + shift_beats, beats_per_s};
}

void line_fit_hear(line_fit *fit, stroke played) {
    double sub_beat = round(timeline_beat_at(fit->line, played.seconds) * fit->beat_division);
    double beat = sub_beat / fit->beat_division;
    placed_onset onset = {played.seconds, beat, weight_of(fit, played, beat)};
    record(fit, onset);
    refit(fit, onset);
}
