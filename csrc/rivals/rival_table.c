/* Written by csrc/fit/fit_rival.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT). */
#include "rival.h"

/* clang-format off */
const rival_model RIVAL_MODEL = {
    .touch.lean_s = {-0.001f, -0.003f, -0.003f, -0.002f, 0.0f, 0.0f, -0.01f},
    .touch.scatter_s = {0.012f, 0.008f, 0.013f, 0.016f, 0.007f, 0.012f, 0.013f},
    .touch.scatter_ratio = {1.1f, 0.95f, 1.15f, 0.95f, 0.9f, 1.5f},
    .touch.lean_spread_s = {0.007f, 0.01f, 0.018f, 0.014f, 0.009f, 0.008f},
    .touch.lean_spread_ratio = {0.5f, 0.65f, 0.6f, 1.3f, 0.6f, 1.2f, 1.1f},
    .touch.slow_scatter = 2.0f,
    .touch.soft_scatter = 0.25f,
    .touch.hurried_scatter = 0.4f,
    .touch.novel_scatter = 0.35f,
    .touch.shared_scatter = 1.1f,
    .touch.loose_odds = 0.03f,
    .touch.loose_scatter = 3.0f,
    .touch.lean_strokes = 70.0f,
    .touch.scatter_strokes = 25.0f,
    .odds.pattern_trust = {1.1f, 1.15f, 0.95f, 1.3f, 1.05f, 1.1f, 0.8f},
    .odds.soft_distrust = 0.25f,
    .odds.saturation = 0.7f,
    .odds.miss_trust = 0.6f,
    .odds.subdivision_ratio = {1.2f, 1.2f, 1.0f, 1.0f, 1.0f, 1.2f},
    .odds.strays_per_s = {0.007f, 0.008f, 0.08f, 0.03f, 0.05f, 0.005f, 0.05f},
    .odds.hurried_strays_per_s = 7.0f,
    .pulse.time_spread = {0.014f, 0.008f, 0.005f, 0.015f},
    .pulse.period_spread = {0.0003f, 0.004f, 0.003f, 0.014f},
    .pulse.sway_spread = {0.014f, 0.004f, 0.003f, 0.005f},
    .pulse.slope_spread = {0.00005f, 0.0006f, 0.003f, 0.003f},
    .pulse.sway_beats = {0.4f, 3.0f, 40.0f, 3.0f},
    .pulse.slope_beats = {10.0f, 45.0f, 15.0f, 6.0f},
    .pulse.mood_beats = {280.0f, 140.0f, 300.0f, 4.0f},
    .pulse.spring = {0.0001f, 0.0001f, 0.03f, 0.0001f},
    .pulse.swaying = {0.01f, 0.01f, 10.0f, 0.01f},
    .pulse.entered = {1.8f, 1.4f, 0.4f, 0.3f},
    .pulse.first = {1.1f, 0.9f, 0.8f, 0.2f},
    .pulse.slow_spread = 0.15f,
    .pulse.rest_spread = 0.025f,
    .pulse.counted_time_spread_s = 0.011f,
    .pulse.counted_period_spread = 0.016f,
    .pulse.counted_rush = 0.012f,
};
