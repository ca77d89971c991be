/* The metrical grid to which strokes are quantised, and the tracker's words for rhythm.
 *
 * A beat is cut into twelve slots, which hold both sixteenths and triplets. Slots count from the
 * song's first downbeat. A slot's place is where it lies within its beat. A voice is a drum, except
 * that ghost notes are kept apart from the snare's accents. */
#ifndef BEATSYNC_GRID_H
#define BEATSYNC_GRID_H

#include "beatsync.h"

enum { PLACES = 12, MAX_BAR_SLOTS = PLACES * BS_MAX_BEATS_PER_BAR };

typedef enum {
    VOICE_KICK,
    VOICE_SNARE,
    VOICE_GHOST,
    VOICE_TOM,
    VOICE_CYMBAL,
    VOICE_CRASH,
    VOICE_PEDAL,
    VOICE_ANY, /* a stroke in any voice that carries the pattern; also rounds the lanes up to 8 */
    VOICE_LANES,
    VOICES = VOICE_ANY
} voice;

typedef enum {
    ON_BEAT,
    ON_EIGHTH,
    ON_SIXTEENTH,
    ON_TRIPLET,
    ON_SEXTUPLET,
    IN_BETWEEN,
    SUBDIVISIONS
} subdivision;

static const float USUAL_PERIOD_S = 0.55f;

/* A ratio that is 1 at the usual tempo, and follows the period more closely as `growth` rises. */
static inline float slowed(float growth, float period_s) {
    return (1 + growth * period_s / USUAL_PERIOD_S) / (1 + growth);
}

/* The remainder that stays positive before the first downbeat. */
static inline int wrapped(int slot, int length) {
    int rest = slot % length;
    return rest < 0 ? rest + length : rest;
}

/* The fitted tables describe beats that divide in two. A beat that divides in three borrows from
 * them the place that plays the same part: its eighths are read as eighths. */
static inline int table_place(int place, bool compound) {
    static const int IN_COMPOUND[PLACES] = {0, 1, 3, 5, 6, 7, 3, 5, 6, 7, 9, 11};
    return compound ? IN_COMPOUND[place] : place;
}

static inline subdivision subdivision_of(int place) {
    static const subdivision OF_PLACE[PLACES] = {
        ON_BEAT,   IN_BETWEEN, ON_SEXTUPLET, ON_SIXTEENTH, ON_TRIPLET,   IN_BETWEEN,
        ON_EIGHTH, IN_BETWEEN, ON_TRIPLET,   ON_SIXTEENTH, ON_SEXTUPLET, IN_BETWEEN};
    return OF_PLACE[place];
}

#endif
