/* Written by tools/fit/fit_confidence.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT),
 * and on the Jazz Trio Database's annotations (Cheston and colleagues; MIT). */
#include "confidence.h"

/* clang-format off */
const confidence_weights CONFIDENCE_WEIGHTS = {
    .per_feature = {0.444f, 1.41f, 0.582f, 0.451f, 0.444f, 0.0f, 0.792f, 0.0f, 0.448f, 0.0f, 0.318f,
        1.21f},
    .constant = -4.4f,
};
