/* play AUDIO count-in|listen|davies: feeds the core period by period and prints the time of each
 * beat. Davies's tracker is counted in. */
#include <string.h>

#include "raw_audio.h"

enum { TICKS_PER_BEAT = 24 };

int main(int count, char **arguments) {
    if (count != 3)
        return 2;
    raw_audio audio = read_raw_audio(arguments[1]);
    bs_core *core =
        armed_core(strcmp(arguments[2], "listen") ? BS_START_COUNT_IN : BS_START_LISTEN,
                   strcmp(arguments[2], "davies") ? BS_TRACKER_RIVALS : BS_TRACKER_DAVIES);
    const bs_event *events = bs_events(core);
    for (size_t done = 0; done + PERIOD_FRAMES <= audio.frames; done += PERIOD_FRAMES) {
        size_t caused = bs_process(core, audio.samples + done * CHANNELS, PERIOD_FRAMES);
        for (size_t index = 0; index < caused; index++)
            if (events[index].kind == BS_EVENT_TICK && events[index].tick % TICKS_PER_BEAT == 0)
                printf("%.9f\n", events[index].seconds);
    }
    bs_destroy(core);
}
