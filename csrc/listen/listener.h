/* Finds tempo, beat and bar from the playing alone.
 *
 * It looks at all that has been played about twice a second. The tempo comb finds a period, but not
 * whether it is the beat, its half or its dotted form, nor where the bar begins. The pattern
 * decides those, as Pesonen (2011) proposes: the likeliest metrical levels are tried with the first
 * stroke on each beat of the bar (trial.h). A look is spread over many steps, so that no audio
 * period has much to do. A winner that leads clearly follows on, and cues the song if a downbeat
 * comes before the next look could end. */
#ifndef BEATSYNC_LISTENER_H
#define BEATSYNC_LISTENER_H

#include "trial.h"

enum { LISTENER_STROKES = 160, METRICAL_LEVELS = 7 };

typedef enum { BETWEEN_LOOKS, FINDING_PERIOD, TRYING, FOLLOWING_WINNER } listener_stage;

/* What the latest look came to. */
typedef struct {
    int looks; /* so far */
    /* The winner's beats, as `beam` counts them, through the oldest stroke kept. So `line.beat` is
     * 0 if that stroke is on the one, and 3.5 if it is the last eighth of a bar of four. */
    timeline line;
    double lead;     /* the log odds of the winner against all the trials that disagree with it */
    bool has_beat;   /* the playing is regular enough to start a song on */
    bool is_settled; /* and the lead is as clear as is worth waiting for */
} verdict;

typedef struct listener {
    bs_song song;
    listener_stage stage;
    recent_strokes recent;
    observation observations[LISTENER_STROKES];
    int stroke_count;
    bool has_first_stroke; /* of the song: none has been dropped */

    double look_began_s, look_took_s;
    hearing hearing;
    detection_window window;
    tempo_comb comb;
    trial trials[METRICAL_LEVELS * BS_MAX_BEATS_PER_BAR];
    int trial_count, present_trial, winner;
    int strokes_tried; /* every trial hears this many */
    int strokes_fed;   /* and the beam has had this many */
    beam beam;
    verdict verdict;
} listener;

void listener_init(listener *self, const bs_song *song);
void listener_hear(listener *self, stroke played);

/* Does a step's share of the work. True when a look has just ended with a verdict. */
bool listener_look(listener *self, const detection_function *heard, double clock_s);

/* Lets that verdict's winner follow on. */
void listener_accept(listener *self);

/* True when the song should be cued: `line` then gives the beats as the beam counts them, and
 * `downbeat` the one to start on, about a beat after `clock_s`. */
bool listener_nears_downbeat(listener *self, double clock_s, timeline *line, double *downbeat);

#endif
