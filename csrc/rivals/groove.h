/* Logistic regression for what the drummer will play next: the odds of each voice in a coming slot.
 *
 * A groove remembers the last four bars exactly, and older ones as exponential moving averages over
 * the bar and over the beat. From these it reads the features of a slot, such as "played here a bar
 * ago" or "triplets have been common". The log odds are a weighted sum of the features, with
 * weights fitted to real drummers by tools/fit/fit_groove.py. There is no switch between straight
 * and swung playing, because the averages record whichever is played. */
#ifndef BEATSYNC_GROOVE_H
#define BEATSYNC_GROOVE_H

#include "grid.h"

typedef enum {
    FEATURE_HABIT,           /* how often this voice has played this slot of the bar */
    FEATURE_LATELY,          /* the same, over the last bar or two */
    FEATURE_ANY_LATELY,      /* the same, for any voice */
    FEATURE_FEEL,            /* how often this voice has played this place of the beat */
    FEATURE_ANY_FEEL,        /* the same, for any voice */
    FEATURE_SUBDIVISION,     /* how much this subdivision has been in use */
    FEATURE_SUBDIVISION_NOW, /* the same, over the last beat or two */
    FEATURE_BUSY,            /* how much this voice plays at all */
    FEATURE_BUSY_NOW,
    FEATURE_BEAT_AGO,
    FEATURE_TWO_BEATS_AGO,
    FEATURE_BAR_AGO,
    FEATURE_TWO_BARS_AGO,
    FEATURE_FOUR_BARS_AGO,
    FEATURE_ANY_BEAT_AGO,
    FEATURE_RUN,            /* this slot would continue an even run of strokes */
    FEATURE_JUST_PLAYED,    /* this voice made the last stroke, and how recently */
    FEATURE_REST,           /* how long nothing has been played */
    FEATURE_TEMPO,          /* slow songs have more strokes to the beat */
    FEATURE_TEMPO_BY_DEPTH, /* and finer ones */
    FEATURE_NOVELTY,        /* the drummer has left the pattern, as in a fill */
    FEATURE_NOVELTY_BY_HABIT,
    FEATURE_FEEL_NOW, /* this voice at this place, over the last beat or two */
    FEATURE_NOVELTY_BY_FEEL_NOW,
    FEATURE_OSTINATO, /* it played here in each of the last two beats */
    FEATURES
} feature;

enum {
    BEAT_ROLES = 4, /* the first beat, a backbeat, another strong beat, the last beat */
    BAR_PLACES = BEAT_ROLES * PLACES,
    TRANSITIONS = PLACES * PLACES +
        1, /* from the last stroke's place to this one, or from further */
    HISTORY_SLOTS = 512
};

typedef struct {
    int bar_place, transition;
    float values[FEATURES][VOICE_LANES];
} groove_features;

typedef struct {
    float at_bar_place[BAR_PLACES][VOICE_LANES];
    float for_transition[TRANSITIONS];
    float per_feature[FEATURES][VOICE_LANES];
    float usual[BAR_PLACES][VOICE_LANES]; /* the habits that a song starts with */
} groove_weights;

extern const groove_weights GROOVE_WEIGHTS;

typedef struct {
    int bar_slots;
    bool compound;
    int slot;       /* the present one; all before it are closed */
    int first_slot; /* where the memory begins */
    int last_stroke_slot, last_gap_slots;
    int even_gaps; /* how many in a row have been that long, between strokes of the same voices */
    float novelty;
    float busy[VOICE_LANES], busy_now[VOICE_LANES];
    float subdivision_use[SUBDIVISIONS], subdivision_use_now[SUBDIVISIONS];
    float feel[PLACES][VOICE_LANES], feel_now[PLACES][VOICE_LANES];
    float habit[MAX_BAR_SLOTS][VOICE_LANES], lately[MAX_BAR_SLOTS][VOICE_LANES];
    uint8_t history[HISTORY_SLOTS]; /* a bit for each voice */
} groove;

/* `slot` is where the first stroke can be at the earliest. */
void groove_init(groove *self, const bs_song *song, int slot);

/* For a slot after the present one, if nothing is played in between. */
void groove_read_features(const groove *self, int slot, float period_s, groove_features *features);
void groove_log_odds(const groove *self, int slot, float period_s, float log_odds[VOICE_LANES]);

void groove_move_to(groove *self, int slot);
/* Goes on `slots` further, and learns nothing from those in between. */
void groove_skip(groove *self, int slots);
void groove_add_stroke(groove *self, voice played);

/* How many even gaps a stroke of this voice in `slot` would follow on from; 0 if it would not. */
int groove_run_continued(const groove *self, int slot, voice played);

/* True if `slot` is a bar line, and nothing has been played for a bar before it. */
bool groove_comes_back_on_one(const groove *self, int slot);

/* How usual the places are at which a voice has played in the last four bars: a mean log chance. */
float groove_usualness(const groove *self, voice played);

/* The voices that played in a slot of the last four bars, a bit for each. */
static inline unsigned groove_played(const groove *self, int slot) {
    return slot > self->slot ? 0 : self->history[(unsigned)slot % HISTORY_SLOTS];
}

#endif
