#include "late_start.h"

#include "song.h"
#include "taps.h"

static const double KICKS_WITHIN_BARS = 1.15, USUAL_BPM = 100;
static const double LONGEST_LEAD_IN_BARS = 3.25; /* longer than a count: it was the song */
static const double BRIEF_BARS = 0.65;           /* shorter than a count */
static const double ON_ONE_WITHIN_BEATS = 0.15;
static const double SAME_SONG_WITHIN = 1.13; /* as a ratio of tempos */

/* In log odds. Opening on the one is worth about 3 by itself, so the first lets a groove through
 * that says nothing about its bar. With no tempo to go by, half or double must be ruled out too. */
static const double LEAD_AT_SONG_TEMPO = 2.5, LEAD_WITH_NO_TEMPO = 5;

void late_start_init(late_start *self, const bs_song *song) {
    *self = (late_start){.song = *song, .first_other_s = INFINITY, .last_other_s = -INFINITY};
}

static double bars_in(const late_start *self, double seconds) {
    double bpm = self->song.expected_bpm > 0 ? self->song.expected_bpm : USUAL_BPM;
    return seconds * beats_per_s_at(&self->song, bpm) / self->song.beats_per_bar;
}

static void begin_at(late_start *self, listener *ear, stroke kick, double counted_bpm) {
    bool goes_on = bars_in(self, kick.seconds - self->last_other_s) < KICKS_WITHIN_BARS;
    bool began_without_kick =
        goes_on && bars_in(self, kick.seconds - self->first_other_s) > LONGEST_LEAD_IN_BARS;
    bool is_brief = bars_in(self, kick.seconds - self->first_other_s) < BRIEF_BARS;
    self->stage = began_without_kick ? OPENING_MISSED : HEARING_KICKS;
    self->first_kick_s = kick.seconds;
    self->loudest_kick = kick.strength;
    self->first_other_s = INFINITY;
    bs_song heard_as = self->song;
    if (counted_bpm > 0)
        heard_as.expected_bpm = counted_bpm;
    listener_init(ear, &heard_as);
    for (int i = 0; is_brief && i < self->lead_in_count; i++)
        listener_hear(ear, self->lead_in[i]);
    self->lead_in_count = 0;
}

/* Until there is a groove, the kicks so far may have been a check of the drum, or only bleed. */
static void hear_kick(late_start *self, listener *ear, stroke kick, double counted_bpm) {
    bool after_pause = bars_in(self, kick.seconds - self->last_kick_s) > KICKS_WITHIN_BARS;
    bool band_is_in = bars_in(self, fabs(self->first_other_s - self->first_kick_s)) < BRIEF_BARS &&
                      bars_in(self, kick.seconds - self->last_other_s) < BRIEF_BARS;
    bool far_louder = self->loudest_kick < FAINT_SHARE * kick.strength;
    if (self->stage == AWAITING_KICK ||
        (self->stage == HEARING_KICKS &&
         ((after_pause && !band_is_in) || far_louder || counted_bpm > 0))) {
        begin_at(self, ear, kick, counted_bpm);
    } else if (self->stage == HEARING_KICKS && self->first_other_s < kick.seconds) {
        bool opened_with_groove =
            bars_in(self, self->first_other_s - self->first_kick_s) < KICKS_WITHIN_BARS;
        self->stage = opened_with_groove ? HEARING_GROOVE : OPENING_MISSED;
    }
    self->last_kick_s = kick.seconds;
    self->loudest_kick = larger(self->loudest_kick, kick.strength);
}

static void hear_other(late_start *self, stroke played) {
    if (played.drum == BS_HAT_PEDAL || played.strength < FAINT_SHARE * self->loudest_kick)
        return;
    bool after_pause = bars_in(self, played.seconds - self->last_other_s) > KICKS_WITHIN_BARS;
    if (played.seconds < self->first_other_s || after_pause) {
        self->first_other_s = played.seconds;
        self->lead_in_count = 0;
    }
    if (self->lead_in_count < LEAD_IN_STROKES)
        self->lead_in[self->lead_in_count++] = played;
    self->last_other_s = played.seconds;
}

void late_start_hear(late_start *self, listener *ear, stroke played, double counted_bpm) {
    if (late_start_is_listening(self) && (ear->stroke_count == 0 || !ear->has_first_stroke))
        self->stage = self->stage == HEARING_GROOVE ? OPENING_MISSED : AWAITING_KICK;
    if (played.drum == BS_KICK)
        hear_kick(self, ear, played, counted_bpm);
    else
        hear_other(self, played);
    if (late_start_is_listening(self))
        listener_hear(ear, played);
}

double late_start_first_downbeat(const late_start *self, const listener *ear) {
    const double openings[] = {timeline_beat_at(ear->verdict.line, self->first_kick_s),
                               ear->verdict.line.beat};
    for (int i = 0; i < 2; i++)
        if (fabs(remainder(openings[i], self->song.beats_per_bar)) < ON_ONE_WITHIN_BEATS)
            return round(openings[i]);
    return NAN;
}

bool late_start_accepts(const late_start *self, const listener *ear) {
    const verdict *found = &ear->verdict;
    if (self->stage != HEARING_GROOVE || !ear->has_first_stroke || !found->has_beat ||
        isnan(late_start_first_downbeat(self, ear)))
        return false;
    if (ear->song.expected_bpm == 0)
        return found->lead >= LEAD_WITH_NO_TEMPO;
    return is_expected(&ear->song, found->line.beats_per_s, SAME_SONG_WITHIN) &&
           found->lead >= LEAD_AT_SONG_TEMPO;
}
