#include "song.h"

#include "form/chart.h"
#include "trackers.h"

static const float WIDEST_HABIT = 4;

static bool rehearsals_are_valid(const bs_rehearsals *learnt) {
    if (learnt->beats < 0 || learnt->beats > BS_MAX_SONG_BEATS ||
        (learnt->beats > 0 && !(learnt->habits && learnt->trusts && learnt->chances)))
        return false;
    for (int beat = 0; beat < learnt->beats; beat++)
        if (!(learnt->habits[beat] >= 1 / WIDEST_HABIT && learnt->habits[beat] <= WIDEST_HABIT &&
              learnt->trusts[beat] >= 0 && learnt->trusts[beat] <= 1))
            return false;
    return true;
}

bool song_is_valid(const bs_song *song) {
    return song->beats_per_bar >= BS_MIN_BEATS_PER_BAR &&
           song->beats_per_bar <= BS_MAX_BEATS_PER_BAR && !(song->compound && song->in_eighths) &&
           (song->count_taps == 0 ||
            (song->count_taps >= BS_MIN_COUNT_TAPS && song->count_taps <= BS_MAX_COUNT_TAPS)) &&
           (song->expected_bpm == 0 ||
            (song->expected_bpm >= BS_MIN_BPM && song->expected_bpm <= BS_MAX_BPM)) &&
           song->responsiveness >= 0 && song->responsiveness <= 1 &&
           (song->start == BS_START_COUNT_IN || song->start == BS_START_LISTEN) &&
           tracker_of_kind(song->tracker) != NULL && chart_is_valid(&song->chart) &&
           rehearsals_are_valid(&song->rehearsals);
}
