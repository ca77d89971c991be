#include "count_in.h"

#include <math.h>
#include <string.h>

#include "numeric.h"
#include "song.h"

static const double SAME_TAP_S = 0.07; /* a flam, a bounce, or both drums at once */
static const float FAINT_SHARE = 0.4f; /* of a neighbouring tap's strength: not meant as a tap */
static const double RINGING_S = 0.4;
static const double TEMPO_MARGIN = 1.1; /* a count at 40 or 240 BPM is never exact */
static const double EVEN_WITHIN_S = 0.022, EVEN_WITHIN_GAPS = 0.03; /* these two add up */
static const double LAPSES_AFTER_GAPS = 1.5;
static const double IN_TIME_WITHIN_GAPS = 0.25;
static const double NEAR_EXPECTED = 1.25; /* as a ratio of tempos */
static const double SLOWEST_EIGHTH_S = 0.43;

typedef struct {
    double gap_s;
    double last_tap_s;
    bool even;
} run;

/* The least-squares line through the newest `taps` taps. */
static run fit_run(const count_in *count, int taps) {
    double middle = (taps - 1) / 2.0, mean_s = 0, moment = 0, spread = 0;
    for (int i = 0; i < taps; i++) {
        mean_s += count->tap_s[i] / taps;
        moment += (middle - i) * (count->tap_s[i] - count->tap_s[0]);
        spread += square(middle - i);
    }
    run fit = {moment / spread, mean_s + middle * moment / spread, true};
    for (int i = 0; i < taps; i++)
        fit.even &= fabs(count->tap_s[i] - (fit.last_tap_s - i * fit.gap_s)) <=
                    EVEN_WITHIN_S + EVEN_WITHIN_GAPS * fit.gap_s;
    return fit;
}

/* 6/8 is counted in two or in six. Two taps cannot show which, so their speed decides. */
static int taps_per_beat(const bs_song *song, double gap_s) {
    if (!song->compound || song->beats_per_bar != 2)
        return 1;
    double slowest_eighth_s =
        song->expected_bpm > 0 ? 60 / song->expected_bpm / sqrt(3) : SLOWEST_EIGHTH_S;
    return gap_s < slowest_eighth_s ? 3 : 1;
}

static bool tempo_is_plausible(const count_in *count, double bpm, int taps_needed) {
    /* Any two hits are even, so there the expected tempo is the only guard against a stray. */
    if (taps_needed == 2 && count->song.expected_bpm > 0)
        return fabs(log(bpm / count->song.expected_bpm)) <= log(NEAR_EXPECTED);
    bpm /= beats_per_s_at(&count->song, 60);
    return bpm >= BS_MIN_BPM / TEMPO_MARGIN && bpm <= BS_MAX_BPM * TEMPO_MARGIN;
}

static bool accept_run(count_in *count, int taps) {
    run fit = fit_run(count, taps);
    int per_beat = taps_per_beat(&count->song, fit.gap_s);
    int needed =
        count->song.count_taps ? count->song.count_taps : per_beat * count->song.beats_per_bar;
    double beats_per_s = 1 / (per_beat * fit.gap_s);
    bool alike = count->tap_strength[0] >= FAINT_SHARE * count->tap_strength[taps - 1];
    if (!fit.even || !alike || taps > needed ||
        !tempo_is_plausible(count, 60 * beats_per_s, needed))
        return false;
    count->taps_counted = taps;
    count->taps_needed = needed;
    count->lapses_s = count->tap_s[0] + LAPSES_AFTER_GAPS * fit.gap_s;
    count->line = (timeline){fit.last_tap_s + (needed - taps + 1) * fit.gap_s, 0, beats_per_s};
    return true;
}

/* How many taps of a spoilt bar led straight into a complete run. One alone may be a stray. */
static int taps_spoilt(const count_in *count) {
    int taps = count->taps_counted, first = taps - 1;
    run fit = fit_run(count, taps);
    while (first + 1 < count->taps_heard &&
           count->tap_s[first] - count->tap_s[first + 1] < LAPSES_AFTER_GAPS * fit.gap_s)
        first++;
    int spoilt = first + 1 - taps;
    double off_gaps = (fit.last_tap_s - count->tap_s[first]) / fit.gap_s - first;
    return spoilt >= 2 && spoilt < taps && fabs(off_gaps) < IN_TIME_WITHIN_GAPS ? spoilt : 0;
}

/* Finds the longest even run that ends with the newest tap; true if it is a whole bar. */
static bool count_taps(count_in *count) {
    for (int taps = count->taps_heard; taps >= 2; taps--)
        if (accept_run(count, taps))
            return taps == count->taps_needed;
    count->taps_counted = 1;
    count->taps_needed = count->song.beats_per_bar;
    count->lapses_s = count->tap_s[0] + 60.0 / BS_MIN_BPM * TEMPO_MARGIN;
    return false;
}

static void remember(count_in *count, double seconds, float strength) {
    /* What came before was only noise, or was this tap's grace note. */
    while (count->taps_heard > 0 && count->tap_strength[0] < FAINT_SHARE * strength) {
        count->taps_heard--;
        memmove(count->tap_s, count->tap_s + 1, (size_t)count->taps_heard * sizeof(double));
        memmove(count->tap_strength, count->tap_strength + 1,
                (size_t)count->taps_heard * sizeof(float));
    }
    if (count->taps_heard < TAPS_KEPT)
        count->taps_heard++;
    for (int i = count->taps_heard - 1; i > 0; i--) {
        count->tap_s[i] = count->tap_s[i - 1];
        count->tap_strength[i] = count->tap_strength[i - 1];
    }
    count->tap_s[0] = seconds;
    count->tap_strength[0] = strength;
}

static bool is_retrigger(const count_in *count, double seconds, float strength) {
    if (count->taps_heard == 0 || count->tap_strength[0] < FAINT_SHARE * strength)
        return false;
    double since_s = seconds - count->tap_s[0];
    bool faint = strength < FAINT_SHARE * count->tap_strength[0];
    bool mid_count = since_s < RINGING_S || count_in_progress(count, seconds) >= 2;
    return since_s < SAME_TAP_S || (faint && mid_count);
}

void count_in_init(count_in *count, const bs_song *song) {
    *count = (count_in){.song = *song, .taps_needed = song->beats_per_bar};
}

bool count_in_tap(count_in *count, double seconds, float strength) {
    if (is_retrigger(count, seconds, strength))
        return false;
    remember(count, seconds, strength);
    if (!count_taps(count))
        return false;
    int spoilt = taps_spoilt(count);
    if (spoilt == 0)
        return true;
    /* The run began inside the spoilt bar, so only that many of its taps are in the new one. */
    count->taps_heard = spoilt;
    return count_taps(count);
}

int count_in_progress(const count_in *count, double seconds) {
    return seconds < count->lapses_s ? count->taps_counted : 0;
}
