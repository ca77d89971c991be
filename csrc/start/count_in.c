#include "count_in.h"

#include <math.h>

#include "company.h"
#include "reading.h"
#include "song.h"

static const double TEMPO_MARGIN = 1.1; /* a count at 40 or 240 BPM is never exact */
static const double LAPSES_AFTER_GAPS = 1.5;
static const double NEAR_EXPECTED = 1.25; /* as a ratio of tempos */
static const double HESITATION_S = 0.04, TWO_TAP_HESITATION_S = 0.06;
enum { NO_SOURCE = -1, MOST_SILENT_TAPS = 2 };

static bool tempo_is_plausible(const bs_song *song, double beats_per_s, int taps_needed) {
    /* Any two hits are even, so there the expected tempo is the only guard against a stray. */
    if (taps_needed == 2 && song->expected_bpm > 0)
        return is_expected(song, beats_per_s, NEAR_EXPECTED);
    return beats_per_s >= beats_per_s_at(song, BS_MIN_BPM / TEMPO_MARGIN) &&
           beats_per_s <= beats_per_s_at(song, BS_MAX_BPM * TEMPO_MARGIN);
}

/* A drummer tries the kick, a bass amp shakes it, and a hi-hat foot keeps time while waiting.
 * A deliberate count at another tempo stands clear of other playing. */
static bool is_doubtful(const bs_song *song, const tap_run *run, double beats_per_s,
                        run_company company) {
    bool is_far = song->expected_bpm > 0 && !is_expected(song, beats_per_s, NEAR_EXPECTED);
    if (is_far && company != RUN_ALONE && !song->compound)
        return true;
    if (run->source == BS_KICK && song->expected_bpm > 0)
        return !is_expected(song, 1 / run->gap_s, AT_EXPECTED) &&
               !(song->compound && is_expected(song, 1 / (3 * run->gap_s), AT_EXPECTED));
    return run->source == BS_HAT_PEDAL;
}

static void begin_anew(count_in *count, int source, double seconds, int taps) {
    count->source = source;
    count->taps_counted = taps;
    count->taps_needed = taps_in_count(&count->song);
    count->lapses_s = seconds + 60.0 / BS_MIN_BPM * TEMPO_MARGIN;
}

/* At the song's tempo, the last taps may be silent. A doubtful count at another must be whole. */
static bool may_be_cut_short(const count_in *count, const tap_run *run, reading read) {
    int silent = read.needed - read.counted;
    if (is_expected(&count->song, count->line.beats_per_s, AT_EXPECTED))
        return silent <= MOST_SILENT_TAPS;
    bool may_rest = count->song.expected_bpm == 0 && run->source != BS_HAT_PEDAL && run->taps > 2;
    return run->slow_taps == 0 && run->taps <= read.needed && silent <= may_rest;
}

static void await_entry(count_in *count, const tap_run *run, reading read) {
    bool hesitant = read.is == COUNT_HESITANT;
    double until_s = count->line.seconds + (run->taps == 2 ? TWO_TAP_HESITATION_S : HESITATION_S);
    count->awaited = (awaited_entry){
        count->line, run->source, hesitant, hesitant && read.taps_per_beat < 1, hesitant, until_s};
    count->lapses_s = fmax(count->lapses_s, until_s);
}

/* True if the newest tap completes a sure count. */
static bool count_taps(count_in *count) {
    const bs_song *song = &count->song;
    tap_run run = tap_history_run(&count->history);
    begin_anew(count, run.source, run.last_s, 1);
    count->strength = run.strength;
    if (run.taps < 2)
        return false;
    reading read = reading_of(song, &run);
    double beats_per_s = 1 / (read.taps_per_beat * run.gap_s);
    if (!tempo_is_plausible(song, beats_per_s, read.needed))
        return false;
    run_company company =
        company_of_run(&run, &count->history, is_expected(song, 1 / run.gap_s, AT_EXPECTED));
    if (company == RUN_IN_GROOVE || (company == RUN_ACCOMPANIED && count->band_has_played)) {
        count->taps_counted = 0;
        return false;
    }
    if (run.taps == read.needed && tap_history_drop_spoilt_bar(&count->history, &run))
        return count_taps(count);

    count->line =
        (timeline){run.last_s + (read.needed - read.counted + 1) * run.gap_s, 0, beats_per_s};
    if (is_doubtful(song, &run, beats_per_s, company))
        read.is = COUNT_SHORT;
    else if (run.source == FOOTSWITCH && read.is == COUNT_HESITANT)
        read.is = COUNT_SURE; /* a foot often taps on into the song */
    count->taps_needed = read.needed;
    count->taps_counted = read.counted - (read.is == COUNT_SHORT && read.counted == read.needed);
    count->lapses_s = run.last_s + LAPSES_AFTER_GAPS * run.gap_s;
    if (read.is == COUNT_HESITANT ||
        (read.is == COUNT_SHORT && company == RUN_ALONE && may_be_cut_short(count, &run, read)))
        await_entry(count, &run, read);
    return read.is == COUNT_SURE;
}

static bool is_on_downbeat(timeline line, double seconds) {
    return fabs(timeline_beat_at(line, seconds)) < ENTRY_WITHIN_BEATS;
}

static bool band_comes_in(count_in *count, tap heard) {
    awaited_entry *awaited = &count->awaited;
    bool is_entry = heard.source == BS_KICK || heard.source == BS_CRASH ||
                    (awaited->is_hesitant && heard.source < BS_HAT_PEDAL);
    if (awaited->source == NO_SOURCE || heard.source == awaited->source || !is_entry)
        return false;
    timeline line = awaited->line;
    if (awaited->may_come_early && timeline_beat_at(line, heard.seconds) < -0.5)
        line.seconds = timeline_seconds_at(line, -1);
    if (!is_on_downbeat(line, heard.seconds))
        return false;
    count->line = line;
    return true;
}

/* A stroke on the downbeat may be the first half of the band's entry, so that stays awaited. */
static void stop_awaiting(awaited_entry *awaited, tap heard, bool is_tap) {
    if (awaited->source == NO_SOURCE)
        return;
    bool counts_on = is_tap && heard.source == awaited->source;
    awaited->starts_anyway &= !counts_on;
    if (!awaited->is_hesitant && !is_on_downbeat(awaited->line, heard.seconds))
        awaited->source = NO_SOURCE;
}

/* A hi-hat foot, or crosstalk. A loud stray must not hide a quiet count on another drum. */
static bool is_beneath_count(const count_in *count, tap heard) {
    bool is_with_tap = heard.seconds < count->history.taps[0].seconds + TOGETHER_WITHIN_S;
    float least_share = is_with_tap ? FAINT_SHARE : count->taps_counted > 1 ? BLEED_SHARE : 0;
    bool is_faint = heard.strength < least_share * count->strength;
    return heard.source != count->source && (heard.source == BS_HAT_PEDAL || is_faint);
}

void count_in_init(count_in *count, const bs_song *song) {
    count->song = *song;
    count->band_has_played = false;
    count->awaited = (awaited_entry){.source = NO_SOURCE};
    tap_history_init(&count->history, song->in_eighths || song->compound);
    begin_anew(count, NO_SOURCE, -INFINITY, 0);
}

bool count_in_hear(count_in *count, tap heard) {
    int progress = count_in_progress(count, heard.seconds);
    if (progress > 0 && is_beneath_count(count, heard))
        return false;
    if (band_comes_in(count, heard))
        return true;
    bool is_tap =
        tap_history_add(&count->history, heard, progress >= 2 && heard.source == count->source);
    stop_awaiting(&count->awaited, heard, is_tap);
    return is_tap && count_taps(count);
}

bool count_in_step(count_in *count, double now_s) {
    if (!count->awaited.starts_anyway || now_s < count->awaited.until_s)
        return false;
    count->line = count->awaited.line;
    return true;
}

bool count_in_awaits_kick(const count_in *count, double seconds) {
    return count->awaited.source == BS_KICK && is_on_downbeat(count->awaited.line, seconds);
}

int count_in_progress(const count_in *count, double seconds) {
    return seconds < count->lapses_s ? count->taps_counted : 0;
}
