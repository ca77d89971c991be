/* Written by csrc/fit/fit_rival.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT). */
#include "rival.h"

/* clang-format off */
const rival_model RIVAL_MODEL = {
    .touch.lean_s = {-0.00263f, -0.00204f, -0.00224f, -0.00335f, -0.000224f, 0.000466f, -0.0109f},
    .touch.scatter_s = {0.0113f, 0.00679f, 0.0121f, 0.0179f, 0.0112f, 0.017f, 0.0117f},
    .touch.scatter_ratio = {1.43f, 1.14f, 1.35f, 1.34f, 0.82f, 2.38f},
    .touch.lean_spread_s = {0.00725f, 0.00809f, 0.0274f, 0.0206f, 0.0109f, 0.00827f},
    .touch.lean_spread_ratio = {0.276f, 0.51f, 0.424f, 2.08f, 0.562f, 1.24f, 1.33f},
    .touch.slow_scatter = 4.02f,
    .touch.soft_scatter = 0.117f,
    .touch.hurried_scatter = 0.722f,
    .touch.novel_scatter = 0.324f,
    .touch.shared_scatter = 1.17f,
    .touch.loose_odds = 0.0383f,
    .touch.loose_scatter = 5.04f,
    .touch.lean_strokes = 104.0f,
    .touch.scatter_strokes = 13.0f,
    .odds.pattern_trust = {1.21f, 1.14f, 0.965f, 1.2f, 0.802f, 1.41f, 0.716f},
    .odds.soft_distrust = 0.187f,
    .odds.miss_trust = 0.68f,
    .odds.subdivision_ratio = {1.77f, 1.41f, 0.971f, 1.33f, 0.658f, 0.855f},
    .odds.strays_per_s = {0.00717f, 0.0148f, 0.0601f, 0.0218f, 0.0545f, 0.00943f, 0.0571f},
    .odds.hurried_strays_per_s = 7.48f,
    .pulse.time_spread = {0.0152f, 0.00663f, 0.00208f, 0.0169f},
    .pulse.period_spread = {0.000254f, 0.00574f, 0.0103f, 0.019f},
    .pulse.sway_spread = {0.0372f, 0.00431f, 0.00203f, 0.00454f},
    .pulse.slope_spread = {0.0000747f, 0.000317f, 0.00422f, 0.00302f},
    .pulse.sway_beats = {0.281f, 3.97f, 1.27f, 5.39f},
    .pulse.slope_beats = {8.83f, 35.4f, 4.23f, 8.87f},
    .pulse.mood_beats = {336.0f, 81.5f, 264.0f, 1.14f},
    .pulse.entered = {2.43f, 1.04f, 0.476f, 0.14f},
    .pulse.first = {0.927f, 1.61f, 1.08f, 0.374f},
    .pulse.slow_spread = 0.136f,
    .pulse.rest_spread = 0.0327f,
    .pulse.counted_time_spread_s = 0.0126f,
    .pulse.counted_period_spread = 0.00361f,
    .pulse.counted_rush = 0.0142f,
};
