#include "settings.h"

const beatsync_settings *best_beatsync_settings(void) {
    static const beatsync_settings best = {
        .beat_division = 4,
        .window_beats = 8,
        .accuracy_s = 0.04,
        .snare_weight = 0.5,
        .eighth_weight = 0.5,
        .sub_beat_weight = 0.2,
        .count_in_weight = 0.5,
        .min_spread_beats = 0.7,
        .change_interval_s = 0.3,
        .max_offset_beats_per_s = 0.4,
        .close_enough_s = 0.01,
    };
    return &best;
}

const bkeeper_settings *best_bkeeper_settings(void) {
    static const bkeeper_settings best = {
        .alpha = 0.45,
        .tatum_likelihood = 0.1,
        .min_tempo_window_s = 0.02,
        .max_tempo_window_s = 0.08,
        .beta = 0.4,
        .off_beat_likelihood = 0.4,
        .pattern_share = 0.2,
        .sync_tatums = 2,
        .notch_tatums = 0.2,
        .top_layer = 3,
        .layer_memory = 0.8,
        .headroom = 0.1,
        .expander = 0.3,
        .contractor = 0.25,
        .widening = 0.3,
        .narrowing = 0.25,
        .max_sync_threshold = 0.6,
        .min_sync_window_s = 0.03,
        .max_sync_window_s = 0.07,
    };
    return &best;
}
