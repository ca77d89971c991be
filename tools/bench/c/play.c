/* play AUDIO count-in|listen|davies|learnt: feeds the core period by period and prints the time of
 * each beat. Davies's tracker is counted in. */
#include <string.h>

#include "raw_audio.h"

enum { TICKS_PER_BEAT = 24 };

/* As long as a song may be, with a new tempo on every beat. */
static bs_song longest_song(void) {
    enum { BARS = BS_MAX_SONG_BARS, BEATS = 4 * BARS, SECTION_BARS = 5 };
    static int32_t bar_lines[BARS + 1], sections[BARS / SECTION_BARS], changes[BEATS];
    static float tempos[BEATS], habits[BEATS], trusts[BEATS];
    static uint8_t chances[BEATS * BS_SLOTS_PER_BEAT * BS_REHEARSED_VOICES];
    for (int beat = 0; beat <= BEATS; beat += 4)
        bar_lines[beat / 4] = beat * TICKS_PER_BEAT;
    for (int bar = 0; bar < BARS; bar += SECTION_BARS)
        sections[bar / SECTION_BARS] = bar_lines[bar];
    for (int beat = 0; beat < BEATS; beat++) {
        changes[beat] = beat * TICKS_PER_BEAT;
        tempos[beat] = 120 + (float)(beat % 2) / 4;
        habits[beat] = 1 + (float)(beat % 3) / 1000;
        trusts[beat] = 0.8f;
    }
    for (size_t index = 0; index < sizeof chances; index++)
        chances[index] = index / BS_REHEARSED_VOICES % 3 ? 0 : (uint8_t)(index * 37);
    bs_chart chart = {{BARS + 1, bar_lines},
                      {BARS / SECTION_BARS, sections},
                      {0, NULL},
                      {BEATS, changes},
                      tempos,
                      true};
    return (bs_song){.beats_per_bar = 4,
                     .responsiveness = 0.5,
                     .chart = chart,
                     .rehearsals = {BEATS, habits, trusts, chances}};
}

int main(int count, char **arguments) {
    if (count != 3)
        return 2;
    raw_audio audio = read_raw_audio(arguments[1]);
    bs_core *core =
        armed_core(strcmp(arguments[2], "listen") ? BS_START_COUNT_IN : BS_START_LISTEN,
                   strcmp(arguments[2], "davies") ? BS_TRACKER_RIVALS : BS_TRACKER_DAVIES);
    if (!strcmp(arguments[2], "learnt")) {
        bs_song song = longest_song();
        if (!bs_set_song(core, &song))
            return 1;
    }
    const bs_event *events = bs_events(core);
    for (size_t done = 0; done + PERIOD_FRAMES <= audio.frames; done += PERIOD_FRAMES) {
        size_t caused = bs_process(core, audio.samples + done * CHANNELS, PERIOD_FRAMES);
        for (size_t index = 0; index < caused; index++)
            if (events[index].kind == BS_EVENT_TICK && events[index].tick % TICKS_PER_BEAT == 0)
                printf("%.9f\n", events[index].seconds);
    }
    bs_destroy(core);
}
