#include "interception.h"

#include "papers.h"

/* The five steps of 4.2.5.4. The printed formulas of steps 3 and 5 have slips, so these come from
 * its figures: an offset in tempo closes a gap in gap / offset seconds. */
double interception_tempo(const beatsync_settings *settings, int beats_per_bar, timeline drummer,
                          timeline clock) {
    double ahead_beats =
        remainder(clock.beat - timeline_beat_at(drummer, clock.seconds), beats_per_bar);
    if (fabs(ahead_beats) <= drummer.beats_per_s * settings->close_enough_s)
        return drummer.beats_per_s;
    double soonest_s = fabs(ahead_beats) / settings->max_offset_beats_per_s;
    double meet_in_s = ceil(soonest_s / settings->change_interval_s) * settings->change_interval_s;
    return drummer.beats_per_s - ahead_beats / meet_in_s;
}
