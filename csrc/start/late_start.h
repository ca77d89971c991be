/* Finds the song's first bar when no count was heard, so that the DAW can join at the band's own.
 *
 * The listener hears the playing from the band's first kick on, with any strokes that led briefly
 * into it. If its verdict has that kick on the one, or else the first of those strokes, the bars
 * since can be counted. If not, or if it is not clear which kick was the first, nothing starts: a
 * wrong bar is worse than none. */
#ifndef BEATSYNC_LATE_START_H
#define BEATSYNC_LATE_START_H

#include "listen/listener.h"

typedef enum { AWAITING_KICK, HEARING_KICKS, HEARING_GROOVE, OPENING_MISSED } late_start_stage;

enum { LEAD_IN_STROKES = 16 };

typedef struct {
    bs_song song;
    late_start_stage stage;
    double first_kick_s, last_kick_s;
    float loudest_kick;
    double first_other_s, last_other_s; /* since the first kick, or the latest pause before it */
    stroke lead_in[LEAD_IN_STROKES];    /* the first of those other strokes */
    int lead_in_count;
} late_start;

void late_start_init(late_start *self, const bs_song *song);

/* Passes the stroke on to the listener, if it belongs to the song. `counted_bpm` is the tempo of a
 * doubtful count that it would be the downbeat of, or 0. */
void late_start_hear(late_start *self, listener *ear, stroke played, double counted_bpm);

static inline bool late_start_is_listening(const late_start *self) {
    return self->stage == HEARING_KICKS || self->stage == HEARING_GROOVE;
}

/* Whether the listener's latest verdict may start the song. */
bool late_start_accepts(const late_start *self, const listener *ear);

/* The beat, as that verdict counts them, that began the song. NAN if none fits. */
double late_start_first_downbeat(const late_start *self, const listener *ear);

#endif
