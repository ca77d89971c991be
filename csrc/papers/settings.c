#include "settings.h"

const beatsync_settings *best_beatsync_settings(void) {
    static const beatsync_settings best = {
        .beat_division = 4,
        .window_beats = 5.4,
        .accuracy_s = 0.049,
        .snare_weight = 0.79,
        .eighth_weight = 0.5,
        .sub_beat_weight = 0.014,
        .count_in_weight = 1.8,
        .min_spread_beats = 0.39,
        .change_interval_s = 0.16,
        .max_offset_beats_per_s = 0.34,
        .close_enough_s = 0.0049,
    };
    return &best;
}

const bkeeper_settings *best_bkeeper_settings(void) {
    static const bkeeper_settings best = {
        .alpha = 0.33,
        .tatum_likelihood = 0.14,
        .min_tempo_window_s = 0.068,
        .max_tempo_window_s = 0.072,
        .beta = 0.6,
        .off_beat_likelihood = 0.46,
        .pattern_share = 0.17,
        .sync_tatums = 2,
        .notch_tatums = 0.056,
        .top_layer = 2,
        .layer_memory = 0.2,
        .headroom = 0.18,
        .expander = 0.5,
        .contractor = 0.6,
        .widening = 0.53,
        .narrowing = 0.7,
        .max_sync_threshold = 0.47,
        .min_sync_window_s = 0.066,
        .max_sync_window_s = 0.11,
    };
    return &best;
}
