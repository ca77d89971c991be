/* Written by tools/fit/fit_hypothesis.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT). */
#include "hypothesis.h"

/* clang-format off */
const hypothesis_model HYPOTHESIS_MODEL = {
    .microtiming.bias_s = {-0.00154f, -0.00211f, -0.00293f, -0.0021f, 0.000446f, -0.000796f,
        -0.00982f},
    .microtiming.scatter_s = {0.0127f, 0.00923f, 0.014f, 0.0171f, 0.00701f, 0.012f, 0.0149f},
    .microtiming.scatter_ratio = {1.05f, 0.904f, 1.21f, 1.07f, 0.985f, 1.51f},
    .microtiming.bias_spread_s = {0.00659f, 0.00786f, 0.0188f, 0.0159f, 0.00934f, 0.00962f},
    .microtiming.bias_spread_ratio = {0.463f, 0.643f, 0.55f, 1.47f, 0.622f, 1.31f, 0.919f},
    .microtiming.slow_scatter = 1.86f,
    .microtiming.soft_scatter = 0.325f,
    .microtiming.hurried_scatter = 0.401f,
    .microtiming.novel_scatter = 0.383f,
    .microtiming.shared_scatter = 1.05f,
    .microtiming.outlier_odds = 0.0328f,
    .microtiming.outlier_scatter = 2.76f,
    .microtiming.bias_strokes = 65.9f,
    .microtiming.scatter_strokes = 20.7f,
    .odds.pattern_trust = {1.04f, 1.09f, 0.851f, 1.12f, 1.19f, 1.24f, 0.825f},
    .odds.soft_distrust = 0.289f,
    .odds.saturation = 0.574f,
    .odds.miss_trust = 0.659f,
    .odds.subdivision_ratio = {1.45f, 1.3f, 1.09f, 1.38f, 0.98f, 1.25f},
    .odds.strays_per_s = {0.00711f, 0.0096f, 0.0741f, 0.0384f, 0.0425f, 0.00497f, 0.051f},
    .odds.hurried_strays_per_s = 6.41f,
    .tempo.time_spread = {0.0163f, 0.0089f, 0.00627f, 0.0155f},
    .tempo.period_spread = {0.000261f, 0.00351f, 0.00262f, 0.0132f},
    .tempo.sway_spread = {0.0139f, 0.0039f, 0.00285f, 0.00482f},
    .tempo.slope_spread = {0.0000488f, 0.000709f, 0.00277f, 0.00278f},
    .tempo.sway_beats = {0.479f, 3.33f, 39.9f, 3.35f},
    .tempo.slope_beats = {8.71f, 46.9f, 17.2f, 4.76f},
    .tempo.mode_beats = {306.0f, 139.0f, 306.0f, 4.36f},
    .tempo.spring = {0.000102f, 0.000103f, 0.0376f, 0.000128f},
    .tempo.swaying = {0.00919f, 0.0109f, 9.14f, 0.0102f},
    .tempo.entered = {1.85f, 1.29f, 0.426f, 0.334f},
    .tempo.first = {1.22f, 1.05f, 0.669f, 0.205f},
    .tempo.slow_spread = 0.159f,
    .tempo.rest_spread = 0.0267f,
    .tempo.counted_time_spread_s = 0.0097f,
    .tempo.counted_period_spread = 0.0132f,
    .tempo.counted_rush = 0.0127f,
};
