#include "reading.h"

#include "song.h"

static const double SLOWEST_EIGHTH_S = 0.43;
static const double EIGHTHS_WRITTEN_FROM_BPM = 3 * BS_MIN_BPM; /* people write 6/8 that way too */

static bool may_be_written_in_eighths(const bs_song *song, const tap_run *run) {
    return song->compound && song->expected_bpm >= EIGHTHS_WRITTEN_FROM_BPM &&
           is_expected(song, 1 / run->gap_s, AT_EXPECTED);
}

static double taps_per_beat(const bs_song *song, const tap_run *run) {
    int eighths = eighths_per_beat(song);
    bool has_gone_on = run->taps > taps_in_count(song);
    if (is_expected(song, 1 / (eighths * run->gap_s), AT_EXPECTED) ||
        (has_gone_on && may_be_written_in_eighths(song, run)))
        return eighths;
    bool may_be_half_time = taps_in_count(song) > 2 && (!song->in_eighths || song->count_taps);
    if (may_be_half_time && is_expected(song, 2 / run->gap_s, AT_EXPECTED))
        return 0.5;
    /* 6/8 is counted in two or in six. Two taps cannot show which, so their speed decides. */
    if (song->compound && song->beats_per_bar == 2) {
        double slowest_eighth_s =
            song->expected_bpm > 0 ? 60 / song->expected_bpm / sqrt(3) : SLOWEST_EIGHTH_S;
        return run->gap_s < slowest_eighth_s ? 3 : 1;
    }
    return eighths == 2 && has_gone_on && run->in_pairs ? 2 : 1;
}

/* Slow taps come two to a bar, so after an odd number the run's first tap was the "4" of "2, 4". */
static reading read_bar(const bs_song *song, const tap_run *run, double per_beat) {
    reading read = {per_beat, song->beats_per_bar * (int)ceil(per_beat), run->taps, COUNT_SHORT};
    bool after_two_and_four = per_beat == 1 && read.needed == 4 && run->slow_taps % 2 == 1;
    if (per_beat == 2 && run->taps + 2 * run->slow_taps == read.needed && run->slow_taps > 1)
        read.counted = read.needed;
    else if (after_two_and_four && run->taps > read.needed)
        read.counted--;
    read.counted = (read.counted - 1) % read.needed + 1;
    bool may_go_on = per_beat < 1 || (per_beat == 1 && run->taps == read.needed &&
                                      (after_two_and_four || may_be_written_in_eighths(song, run) ||
                                       (run->in_pairs && song->expected_bpm == 0)));
    if (read.counted == read.needed)
        read.is = may_go_on ? COUNT_HESITANT : COUNT_SURE;
    return read;
}

/* The song gives the count's length, in taps. A count with slow taps may have it in beats. */
static reading read_given_length(const bs_song *song, const tap_run *run, double per_beat) {
    reading read = {per_beat, song->count_taps, run->taps + run->slow_taps, COUNT_SHORT};
    bool in_beats = run->taps == song->beats_per_bar && run->slow_taps % 2 == 0 &&
                    run->taps + 2 * run->slow_taps == read.needed;
    if (in_beats)
        read.counted = read.needed;
    else if (read.counted > read.needed)
        read.counted = (run->taps - 1) % read.needed + 1;
    bool leans_on_a_stray = run->slow_taps == 1 && run->taps < read.needed;
    if (read.counted == read.needed)
        read.is = per_beat != 1 || leans_on_a_stray ? COUNT_HESITANT : COUNT_SURE;
    return read;
}

reading reading_of(const bs_song *song, const tap_run *run) {
    return (song->count_taps ? read_given_length : read_bar)(song, run, taps_per_beat(song, run));
}
