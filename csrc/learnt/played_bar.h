/* One bar of tonight's playing, in the form of the rehearsals' chances, and how alike the two are.
 */
#ifndef BEATSYNC_PLAYED_BAR_H
#define BEATSYNC_PLAYED_BAR_H

#include "rivals/grid.h"

enum { REHEARSED_VOICES = BS_REHEARSED_VOICES, CERTAIN = 255 };
_Static_assert((int)REHEARSED_VOICES == VOICE_TOM && (int)PLACES == BS_SLOTS_PER_BEAT,
               "as the tracker counts");

/* Slots are the song's. Of a longer bar, only the start is kept. */
typedef struct {
    int index, first_slot, slots, stroke_count;
    uint8_t strokes[MAX_BAR_SLOTS][REHEARSED_VOICES];
} played_bar;

/* One stroke is a pickup, or a downbeat that came early. */
static inline bool bar_is_rest(const played_bar *bar) {
    return bar->stroke_count <= 1;
}

/* Dice's coefficient with the rehearsals from `slot` on, from 0 to 1. Silence matches silence. */
static inline float bar_likeness(const played_bar *bar, const bs_rehearsals *learnt, int slot) {
    static const float SILENCE = 0.5f * CERTAIN * CERTAIN;
    int slots = bar->slots < MAX_BAR_SLOTS ? bar->slots : MAX_BAR_SLOTS;
    if (slot < 0 || slot + slots > learnt->beats * PLACES)
        return 0;
    const uint8_t *played = (const uint8_t *)bar->strokes,
                  *chances = &learnt->chances[slot * REHEARSED_VOICES];
    uint32_t shared = 0, each = 0;
    for (int i = 0; i < slots * REHEARSED_VOICES; i++) {
        shared += (uint32_t)played[i] * chances[i];
        each += (uint32_t)played[i] * played[i] + (uint32_t)chances[i] * chances[i];
    }
    return (2 * (float)shared + SILENCE) / ((float)each + SILENCE);
}

#endif
