/* Written by tools/fit/fit_rival.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT). */
#include "rival.h"

/* clang-format off */
const rival_model RIVAL_MODEL = {
    .touch.lean_s = {-0.00154f, -0.00211f, -0.00293f, -0.0021f, 0.000446f, -0.000796f, -0.00982f},
    .touch.scatter_s = {0.0127f, 0.00923f, 0.014f, 0.0171f, 0.00701f, 0.012f, 0.0149f},
    .touch.scatter_ratio = {1.05f, 0.904f, 1.21f, 1.07f, 0.985f, 1.51f},
    .touch.lean_spread_s = {0.00659f, 0.00786f, 0.0188f, 0.0159f, 0.00934f, 0.00962f},
    .touch.lean_spread_ratio = {0.463f, 0.643f, 0.55f, 1.47f, 0.622f, 1.31f, 0.919f},
    .touch.slow_scatter = 1.86f,
    .touch.soft_scatter = 0.325f,
    .touch.hurried_scatter = 0.401f,
    .touch.novel_scatter = 0.383f,
    .touch.shared_scatter = 1.05f,
    .touch.loose_odds = 0.0328f,
    .touch.loose_scatter = 2.76f,
    .touch.lean_strokes = 65.9f,
    .touch.scatter_strokes = 20.7f,
    .odds.pattern_trust = {1.04f, 1.09f, 0.851f, 1.12f, 1.19f, 1.24f, 0.825f},
    .odds.soft_distrust = 0.289f,
    .odds.saturation = 0.574f,
    .odds.miss_trust = 0.659f,
    .odds.subdivision_ratio = {1.45f, 1.3f, 1.09f, 1.38f, 0.98f, 1.25f},
    .odds.strays_per_s = {0.00711f, 0.0096f, 0.0741f, 0.0384f, 0.0425f, 0.00497f, 0.051f},
    .odds.hurried_strays_per_s = 6.41f,
    .pulse.time_spread = {0.0163f, 0.0089f, 0.00627f, 0.0155f},
    .pulse.period_spread = {0.000261f, 0.00351f, 0.00262f, 0.0132f},
    .pulse.sway_spread = {0.0139f, 0.0039f, 0.00285f, 0.00482f},
    .pulse.slope_spread = {0.0000488f, 0.000709f, 0.00277f, 0.00278f},
    .pulse.sway_beats = {0.479f, 3.33f, 39.9f, 3.35f},
    .pulse.slope_beats = {8.71f, 46.9f, 17.2f, 4.76f},
    .pulse.mood_beats = {306.0f, 139.0f, 306.0f, 4.36f},
    .pulse.spring = {0.000102f, 0.000103f, 0.0376f, 0.000128f},
    .pulse.swaying = {0.00919f, 0.0109f, 9.14f, 0.0102f},
    .pulse.entered = {1.85f, 1.29f, 0.426f, 0.334f},
    .pulse.first = {1.22f, 1.05f, 0.669f, 0.205f},
    .pulse.slow_spread = 0.159f,
    .pulse.rest_spread = 0.0267f,
    .pulse.counted_time_spread_s = 0.0097f,
    .pulse.counted_period_spread = 0.0132f,
    .pulse.counted_rush = 0.0127f,
};
