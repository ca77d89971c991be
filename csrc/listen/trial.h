/* One reading of the playing: a beat period, and the beat of the bar in which the first stroke
 * falls.
 *
 * A trial's log chance is a weighted sum of clues, as in multinomial logistic regression. The clues
 * come from the tracker's beam after it has heard the strokes in that reading, from where the
 * detection function has its weight among the beam's beats, and from the tempo comb. The weights
 * are fitted by tools/bench/tune_listener.py. */
#ifndef BEATSYNC_TRIAL_H
#define BEATSYNC_TRIAL_H

#include "rivals/beam.h"
#include "tempo_comb.h"

typedef enum {
    CLUE_USUAL_TEMPO,
    CLUE_SLOWNESS,
    CLUE_EVIDENCE, /* the beam's, over the root of the stroke count: bars repeat */
    CLUE_EVIDENCE_A_STROKE,
    CLUE_BEATS_HEARD, /* a finer grid can explain anything better */
    CLUE_USUAL_SNARE,
    CLUE_USUAL_KICK,
    CLUE_OPENS_ON_ONE,
    CLUE_OPENS_ON_A_BEAT,
    CLUE_OPENS_WITH_PICKUP, /* in the last beat of a bar */
    CLUE_FIRST_KICK_ON_ONE,
    CLUE_GROOVE_OPENS_ON_ONE, /* after any pickup on the snare and toms */
    CLUE_WEIGHT_ON_BEATS,
    CLUE_WEIGHT_ON_WEAKEST_BEAT, /* of the bar */
    CLUE_WEIGHT_ON_EIGHTHS,
    CLUE_WEIGHT_ON_SIXTEENTHS,
    CLUE_RESONANCE,
    CLUE_BAR_REPEATS,
    CLUES
} clue;

/* One input hears the first sound whoever makes it, but often takes one drum for another. */
typedef enum { DRUMS_APART, ONE_INPUT, HEARINGS } hearing;

extern const float CLUE_WEIGHTS[HEARINGS][CLUES];

/* What every trial of a round is given. */
typedef struct {
    const bs_song *song;
    hearing hearing;
    const observation *observations;
    int stroke_count;
    bool has_first_stroke; /* of the song */
    const detection_window *window;
    const tempo_comb *comb;
} excerpt;

typedef struct {
    double period_s;
    int first_beat;

    /* Known once it has been judged. */
    timeline line; /* the beam's mean, from the first stroke on */
    float clues[CLUES];
    double log_evidence, log_chance;
} trial;

/* What can be said for a period before it is tried, as a log chance: -INFINITY if it is ruled out.
 */
double trial_promise(const excerpt *heard, double period_s);

/* Starts the beam on this reading. */
void trial_begin(const trial *self, const excerpt *heard, beam *hypotheses);

/* Once the beam has heard all the strokes. */
void trial_judge(trial *self, const excerpt *heard, const beam *hypotheses);

/* Whether the strokes fall at about one moment a bar, which cannot show where the bar begins. */
bool trial_is_too_sparse(const trial *self, const excerpt *heard);

#endif
