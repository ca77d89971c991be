/* Written by tools/fit/fit_follower.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT),
 * and on the Jazz Trio Database's annotations (Cheston and colleagues; MIT). */
#include "follower.h"

/* clang-format off */
const follower_model FOLLOWER_MODEL = {
    .distance_beats = 0.0742f,
    .tempo_share = 0.0146f,
    .memory_beats = 10.9f,
    .memory_weight = 4.45f,
    .most_remembered = 6.01f,
    .first_remembered = 0.16f,
    .calm_closing = 0.0183f,
    .restless_closing = 3.05f,
    .calm_drawing = 0.0343f,
    .restless_drawing = 1.55f,
    .unsure_closing = 0.736f,
    .unsure_drawing = 0.658f,
};
