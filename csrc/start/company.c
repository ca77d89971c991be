#include "company.h"

#include <math.h>

static const double LEAD_IN_GAPS = 0.75; /* a groove's first kick comes before its first snare */
static const double FILL_FOLLOWS_WITHIN_GAPS = 1.3, FILL_FOLLOWS_WITHIN_S = 1.1;
static const double SLOWEST_EIGHTH_S = 0.36; /* slower runs are seldom fills, or a hi-hat's part */
static const double GROOVE_SEEN_FOR_S = 3.5;
enum { FEWEST_GROOVE_STROKES = 3 };

typedef struct {
    unsigned with_taps; /* a bit for each tap that had company, from the first */
    int between, halfway;
} company;

static bool is_firm_beside(const tap_run *run, const tap *other) {
    return other->source != BS_HAT_PEDAL && other->source != FOOTSWITCH &&
           other->strength >= BLEED_SHARE * run->strength;
}

static company company_of(const tap_run *run, const tap_history *history) {
    company found = {0};
    double first_s = tap_run_first_s(run);
    for (const tap *other = history->taps; other < history->taps + history->count; other++) {
        double at_gaps = (other->seconds - first_s) / run->gap_s;
        if (other->source == run->source || !is_firm_beside(run, other) || at_gaps < -LEAD_IN_GAPS)
            continue;
        double off_s = fabs(at_gaps - round(at_gaps)) * run->gap_s;
        if (off_s < TOGETHER_WITHIN_S && at_gaps > -0.5) {
            bool is_crosstalk = other->strength < FAINT_SHARE * run->strength;
            found.with_taps |= is_crosstalk ? 0 : 1u << (lround(at_gaps) & 31);
        } else {
            found.between++;
            found.halfway += fabs(off_s - run->gap_s / 2) < TOGETHER_WITHIN_S;
        }
    }
    return found;
}

/* Two drums were playing until just before the run, so it is a fill. */
static run_company company_before(const tap_run *run, const tap_history *history) {
    int slow_taps = run->slow_taps > 1 ? run->slow_taps : 0; /* one may be chance */
    double first_s = tap_run_first_s(run) - 2 * slow_taps * run->gap_s, latest_s = -INFINITY;
    int strokes[TAP_SOURCES] = {0}, all = 0, most = 0;
    for (const tap *other = history->taps; other < history->taps + history->count; other++) {
        double before_s = first_s - other->seconds;
        if (before_s > TOGETHER_WITHIN_S && before_s < GROOVE_SEEN_FOR_S &&
            is_firm_beside(run, other)) {
            all++;
            most = ++strokes[other->source] > most ? strokes[other->source] : most;
            latest_s = fmax(latest_s, other->seconds);
        }
    }
    double pause_s = run->gap_s < SLOWEST_EIGHTH_S ? FILL_FOLLOWS_WITHIN_S
                                                   : FILL_FOLLOWS_WITHIN_GAPS * run->gap_s;
    if (first_s - latest_s > pause_s)
        return RUN_ALONE;
    return all > most && all >= FEWEST_GROOVE_STROKES ? RUN_IN_GROOVE : RUN_ACCOMPANIED;
}

static bool makes_groove(const tap_run *run, company beside, bool at_song_tempo) {
    if (run->source == BS_SNARE)
        return at_song_tempo ? beside.halfway > 1 || beside.between > 2 : beside.between > 1;
    /* The last tap's partner may be yet to come. */
    unsigned all_but_last = (1u << ((run->taps - 1) & 31)) - 1;
    bool doubled = run->source == BS_KICK && (beside.with_taps & all_but_last) == all_but_last;
    bool is_on_beats = run->source != BS_KICK && run->gap_s >= SLOWEST_EIGHTH_S;
    if (is_on_beats && beside.with_taps <= 1)
        return beside.between + (int)beside.with_taps > 1;
    return beside.between > 0 || (beside.with_taps != 0 && !doubled);
}

run_company company_of_run(const tap_run *run, const tap_history *history, bool at_song_tempo) {
    if (run->source == FOOTSWITCH)
        return RUN_ALONE;
    company beside = company_of(run, history);
    run_company before = company_before(run, history);
    if (before == RUN_IN_GROOVE || makes_groove(run, beside, at_song_tempo))
        return RUN_IN_GROOVE;
    return beside.between > 0 || beside.with_taps != 0 ? RUN_ACCOMPANIED : before;
}
