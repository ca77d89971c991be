/* A chart and rehearsals that are valid, but like no song. */
#ifndef BEATSYNC_RANDOM_FORM_H
#define BEATSYNC_RANDOM_FORM_H

#include "beatsync.h"
#include "check.h"

enum { FORM_BARS = 40, FORM_BEATS = 64 };

typedef struct {
    int32_t bar_lines[FORM_BARS + 1], sections[FORM_BARS], holds[FORM_BARS], changes[FORM_BARS];
    float tempos[FORM_BARS], habits[FORM_BEATS], trusts[FORM_BEATS];
    uint8_t chances[FORM_BEATS * BS_SLOTS_PER_BEAT * BS_REHEARSED_VOICES];
} random_form;

static inline bool one_in(uint64_t *seed, int times) {
    return random_between(seed, 0, times) < 1;
}

static inline void give_random_form(bs_song *song, random_form *form, uint64_t *seed) {
    bs_chart chart = {{1, form->bar_lines}, {0, form->sections}, {0, form->holds},
                      {0, form->changes},   form->tempos,        one_in(seed, 2)};
    for (int bars = (int)random_between(seed, 1, FORM_BARS), bar = 0; bar < bars; bar++) {
        int32_t line = form->bar_lines[bar];
        int32_t next = line + 6 * (one_in(seed, 2) ? 16 : (int32_t)random_between(seed, 1, 60));
        form->bar_lines[chart.bar_lines.count++] = next;
        if (one_in(seed, 3))
            form->sections[chart.sections.count++] = line;
        if (one_in(seed, 5))
            form->holds[chart.after_holds.count++] = next - 3 * one_in(seed, 2);
        if (one_in(seed, 3)) {
            form->tempos[chart.tempo_changes.count] = (float)random_between(seed, 20, 400);
            form->changes[chart.tempo_changes.count++] = line;
        }
    }
    song->chart = chart;
    if (one_in(seed, 3))
        return;
    for (int beat = 0; beat < FORM_BEATS; beat++) {
        form->habits[beat] = one_in(seed, 9) ? (float)random_between(seed, 0.25, 4) : 1;
        form->trusts[beat] = (float)random_between(seed, 0, 1);
    }
    for (size_t i = 0; i < sizeof form->chances; i++)
        form->chances[i] = one_in(seed, 20) ? 255 : 0;
    song->rehearsals = (bs_rehearsals){FORM_BEATS, form->habits, form->trusts, form->chances};
    song->follows_form = one_in(seed, 2);
}

#endif
