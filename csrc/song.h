/* What follows from a song's meter and tempo.
 *
 * A beat is what the drummer counts: a quarter note, a dotted quarter in 6/8, or an eighth in 7/8.
 * A tempo is written in beats too, except in 5/8 and 7/8, where it is in quarter notes as a DAW
 * shows it. */
#ifndef BEATSYNC_SONG_H
#define BEATSYNC_SONG_H

#include <math.h>

#include "beatsync.h"

enum { TICKS_PER_EIGHTH = 12 };

bool song_is_valid(const bs_song *song);

/* A chart, or the one that was learnt. */
static inline bool has_form(const bs_song *song) {
    return song->chart.bar_lines.count > 0;
}

static inline int eighths_per_beat(const bs_song *song) {
    return song->compound ? 3 : song->in_eighths ? 1 : 2;
}

static inline int ticks_per_beat_of(const bs_song *song) {
    return TICKS_PER_EIGHTH * eighths_per_beat(song);
}

static inline int ticks_per_bar_of(const bs_song *song) {
    return ticks_per_beat_of(song) * song->beats_per_bar;
}

static inline int slot_of_tick(const bs_song *song, int64_t tick) {
    return (int)(tick * BS_SLOTS_PER_BEAT / ticks_per_beat_of(song));
}

static inline int64_t tick_of_slot(const bs_song *song, int slot) {
    return (int64_t)slot * ticks_per_beat_of(song) / BS_SLOTS_PER_BEAT;
}

/* How long a DAW needs to find another place: a beat, or two if they are eighths. */
static inline int notice_ticks_of(const bs_song *song) {
    return ticks_per_beat_of(song) * (song->in_eighths ? 2 : 1);
}

static inline double beats_per_s_at(const bs_song *song, double written_bpm) {
    return written_bpm / 60 * (song->in_eighths ? 2 : 1);
}

/* 0 when not known. */
static inline double expected_beats_per_s(const bs_song *song) {
    return beats_per_s_at(song, song->expected_bpm);
}

/* `within` is a ratio of tempos. False if the song has no tempo. */
static inline bool is_expected(const bs_song *song, double beats_per_s, double within) {
    return song->expected_bpm > 0 &&
           fabs(log(beats_per_s / expected_beats_per_s(song))) <= log(within);
}

#endif
