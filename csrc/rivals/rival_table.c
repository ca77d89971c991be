/* Written by csrc/fit/fit_rival.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT). */
#include "rival.h"

/* clang-format off */
const rival_model RIVAL_MODEL = {
    .touch.lean_s = {-0.0015f, -0.001f, -0.002f, -0.002f, -0.001f, -0.001f, -0.012f},
    .touch.scatter_s = {0.011f, 0.009f, 0.011f, 0.01f, 0.008f, 0.01f, 0.011f},
    .touch.scatter_ratio = {1.0f, 1.0f, 1.15f, 1.0f, 1.0f, 1.0f},
    .touch.lean_spread_s = {0.006f, 0.009f, 0.014f, 0.01f, 0.01f, 0.008f},
    .touch.lean_spread_ratio = {0.75f, 0.8f, 0.8f, 1.0f, 0.8f, 1.0f, 1.0f},
    .touch.slow_scatter = 0.6f,
    .touch.soft_scatter = 0.3f,
    .touch.hurried_scatter = 0.45f,
    .touch.novel_scatter = 0.25f,
    .touch.shared_scatter = 1.1f,
    .touch.loose_odds = 0.05f,
    .touch.loose_scatter = 2.2f,
    .touch.lean_strokes = 50.0f,
    .touch.scatter_strokes = 45.0f,
    .odds.pattern_trust = {1.0f, 1.0f, 1.0f, 1.0f, 1.0f, 1.0f, 1.0f},
    .odds.soft_distrust = 0.2f,
    .odds.miss_trust = 0.9f,
    .odds.subdivision_ratio = {1.0f, 1.0f, 1.0f, 1.0f, 1.0f, 1.0f},
    .odds.strays_per_s = {0.02f, 0.02f, 0.15f, 0.05f, 0.1f, 0.01f, 0.1f},
    .odds.hurried_strays_per_s = 15.0f,
    .pulse.time_spread = {0.012f, 0.006f, 0.004f, 0.03f},
    .pulse.period_spread = {0.0004f, 0.003f, 0.002f, 0.018f},
    .pulse.sway_spread = {0.01f, 0.006f, 0.003f, 0.01f},
    .pulse.slope_spread = {0.00005f, 0.0005f, 0.004f, 0.002f},
    .pulse.sway_beats = {0.6f, 2.3f, 2.7f, 3.0f},
    .pulse.slope_beats = {8.0f, 60.0f, 8.0f, 9.0f},
    .pulse.mood_beats = {300.0f, 130.0f, 160.0f, 2.0f},
    .pulse.entered = {1.2f, 1.7f, 0.6f, 0.5f},
    .pulse.first = {1.2f, 0.8f, 0.8f, 0.1f},
    .pulse.slow_spread = 0.4f,
    .pulse.rest_spread = 0.015f,
    .pulse.counted_time_spread_s = 0.012f,
    .pulse.counted_period_spread = 0.02f,
    .pulse.counted_rush = 0.011f,
};
