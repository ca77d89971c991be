/* Finds tempo, beat and bar from the playing alone.
 *
 * The tempo comb finds a period, but not whether it is the beat, its half or its dotted form, nor
 * where the bar begins. The pattern decides those, as Pesonen (2011) proposes: each metrical level
 * is tried with the first stroke on each beat of the bar, and the winner is the one that
 * explains the playing best and puts the snare where it usually is. The trials are spread
 * over many steps, so that no audio period has much to do. The winner then follows on until just
 * before a downbeat. */
#ifndef BEATSYNC_LISTENER_H
#define BEATSYNC_LISTENER_H

#include "rivals/beam.h"
#include "rivals/observation.h"
#include "tempo_comb.h"

enum { LISTENER_STROKES = 160, METRICAL_LEVELS = 7 };

typedef enum { FINDING_PERIOD, TRYING, FOLLOWING_WINNER } listener_stage;

typedef struct {
    double period_s;
    int first_beat; /* of the bar, in which the first stroke falls */
    double log_chance, log_evidence;
} trial;

typedef struct listener {
    bs_song song;
    listener_stage stage;
    recent_strokes recent;
    observation observations[LISTENER_STROKES];
    int stroke_count;
    bool has_first_stroke; /* of the song: none has been dropped to make room */
    bool has_kick;
    double next_look_s;
    tempo_comb comb;

    trial trials[METRICAL_LEVELS * BS_MAX_BEATS_PER_BAR];
    int trial_count, present_trial;
    int strokes_tried; /* every trial hears this many */
    int strokes_fed;   /* and the beam has had this many */
    beam beam;
} listener;

void listener_init(listener *self, const bs_song *song);
void listener_hear(listener *self, stroke played);

/* Does a step's share of the work. True when the song should be cued: `line` then gives the beats
 * as the beam counts them, and `downbeat` the one to start on, about a beat after `clock_s`. */
bool listener_step(listener *self, double clock_s, timeline *line, double *downbeat);

#endif
