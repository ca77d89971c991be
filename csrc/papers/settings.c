#include "settings.h"

const beatsync_settings *best_beatsync_settings(void) {
    static const beatsync_settings best = {
        .beat_division = 2,
        .window_beats = 5.6,
        .accuracy_s = 0.04,
        .snare_weight = 0.79,
        .eighth_weight = 0.23,
        .sub_beat_weight = 0.23, /* with a division of 2, only compound time has these */
        .count_in_weight = 0.97,
        .min_spread_beats = 0.6,
        .change_interval_s = 0.14,
        .max_offset_beats_per_s = 0.38,
        .close_enough_s = 0.0026,
    };
    return &best;
}

const bkeeper_settings *best_bkeeper_settings(void) {
    static const bkeeper_settings best = {
        .alpha = 0.31,
        .tatum_likelihood = 0.079,
        .min_tempo_window_s = 0.067,
        .max_tempo_window_s = 0.081,
        .beta = 0.68,
        .off_beat_likelihood = 0.39,
        .pattern_share = 0.19,
        .sync_tatums = 2,
        .notch_tatums = 0.039,
        .top_layer = 1,
        .layer_memory = 0.31,
        .headroom = 0.19,
        .expander = 0.36,
        .contractor = 0.44,
        .widening = 0.57,
        .narrowing = 0.73,
        .max_sync_threshold = 0.4,
        .min_sync_window_s = 0.059,
        .max_sync_window_s = 0.12,
    };
    return &best;
}
